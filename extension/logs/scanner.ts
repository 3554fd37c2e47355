/**
 * The hot path. A line's shape is its bytes with every word that holds a digit left out. Nearly every line has a
 * shape that was seen before, and then it is neither decoded nor parsed: one pass over its bytes finds its template.
 */
import type { Group } from "./catalog.ts";
import { decodeLines } from "./decode.ts";
import { type LogRecord, parseRecord } from "./record.ts";
import { decisiveNumbers, type Grouping, type Signature, signatureOf } from "./signature.ts";
import { type Role, roleOf } from "./traces.ts";

export interface Shape {
  signature: Signature;
  role: Role;
  /** The stamp starts `shift` bytes from the start of number `slot`. */
  stamp: { slot: number; shift: number; layout: string; namedOffset: number | undefined } | undefined;
  /** The numbers, such as a status, whose values pick among several shapes. */
  decisiveSlots: number[] | undefined;
  /** Set by whoever counts the lines. */
  group: Group | undefined;
}

const TABLE_SIZE = 1 << 16;
const MAX_SHAPES = TABLE_SIZE / 2;
/** A power of two. Numbers past this many in a line share the last places; none of those is read. */
const MAX_SLOTS = 1 << 16;
const LF = 10;
const [SEPARATOR, LETTER, DIGIT] = [0, 1, 3];
const BYTE_CLASSES = Uint8Array.from({ length: 256 }, (_, byte) => {
  const character = String.fromCharCode(byte);
  return /\d/.test(character) ? DIGIT : /[\w-]/.test(character) ? LETTER : SEPARATOR;
});

export class Scanner {
  /** Where the line that was scanned last has its newline. */
  end = 0;
  private readonly grouping: Grouping;
  /** Where each number of that line ends. */
  private readonly slotEnds = new Int32Array(MAX_SLOTS);
  private slots = 0;
  /** Two independent hashes of its shape: one picks a place in the table, and both must match. */
  private hash = 0;
  private check = 0;
  private readonly hashes = new Int32Array(TABLE_SIZE * 2);
  private readonly shapes = new Array<Shape | undefined>(TABLE_SIZE).fill(undefined);
  private size = 0;

  constructor(grouping: Grouping) {
    this.grouping = grouping;
  }

  /** The shape of the line at `start`. The block must end in a newline. */
  shapeAt(block: Buffer, start: number): Shape {
    this.scan(block, start);
    const shape = this.shapes[this.place()] ?? this.learn(block, start, true);
    if (!shape.decisiveSlots) return shape;
    for (const slot of shape.decisiveSlots) this.mixIn(block, slot);
    return this.shapes[this.place()] ?? this.learn(block, start, false);
  }

  /** Where number `slot` of the last line starts. */
  slotStart(block: Buffer, slot: number): number {
    let at = this.slotEnds[slot] as number;
    while (at > 0 && BYTE_CLASSES[block[at - 1] as number] !== SEPARATOR) at--;
    return at;
  }

  forget(): void {
    this.shapes.fill(undefined);
    this.size = 0;
  }

  private scan(block: Buffer, start: number): void {
    const { slotEnds } = this;
    const classes = BYTE_CLASSES;
    let slots = 0;
    let hash = 0;
    let check = 0;
    let word = 0;
    let seen = 0;
    let at = start;
    for (; ; at++) {
      const byte = block[at] as number;
      const byteClass = classes[byte] as number;
      if (byteClass !== 0) {
        word = (Math.imul(word, 0x01000193) + byte) | 0;
        seen |= byteClass;
        continue;
      }
      if (seen === 3) {
        slotEnds[slots++ & 0xffff] = at;
        word = 1;
      }
      hash = (Math.imul(hash ^ word, 0x2c1b3c6d) + byte) | 0;
      check = Math.imul((check + word) | 0, 0x297a2d39) ^ (hash >>> 15);
      if (byte === LF) break;
      word = 0;
      seen = 0;
    }
    this.end = at;
    this.slots = slots;
    this.hash = hash;
    this.check = check;
  }

  private mixIn(block: Buffer, slot: number): void {
    for (let at = this.slotStart(block, slot); at <= (this.slotEnds[slot] as number); at++) {
      this.hash = Math.imul(this.hash ^ (block[at] as number), 0x01000193);
      this.check = (Math.imul(this.check, 31) + (block[at] as number)) | 0;
    }
  }

  /** The place of the current hashes in the table, or the free one where they belong. */
  private place(): number {
    const { hash, check, hashes, shapes } = this;
    let place = Math.imul(hash ^ check, 0x2c1b3c6d) >>> 16;
    while (shapes[place] !== undefined && (hashes[place * 2] !== hash || hashes[place * 2 + 1] !== check)) {
      place = (place + 1) % TABLE_SIZE;
    }
    return place;
  }

  private learn(block: Buffer, start: number, isFirstLook: boolean): Shape {
    const record = parseRecord(decodeLines(block, start, this.end));
    const shape: Shape = {
      signature: signatureOf(record, this.grouping),
      role: roleOf(record),
      stamp: this.locateStamp(block, start, record),
      decisiveSlots: isFirstLook ? this.locateDecisive(block, start, record) : undefined,
      group: undefined,
    };
    if (record.isEncoded) return shape;
    if (this.size >= MAX_SHAPES) this.forget();
    const place = this.place();
    this.hashes[place * 2] = this.hash;
    this.hashes[place * 2 + 1] = this.check;
    this.shapes[place] = shape;
    this.size++;
    return shape;
  }

  private locateStamp(block: Buffer, start: number, { stamp }: LogRecord): Shape["stamp"] {
    const index = stamp ? block.toString("latin1", start, this.end).indexOf(stamp.text) : -1;
    if (!stamp || index < 0) return undefined;
    const firstDigit = start + index + stamp.text.search(/\d/);
    let slot = 0;
    while (slot < this.slots - 1 && (this.slotEnds[slot] as number) <= firstDigit) slot++;
    const shift = start + index - this.slotStart(block, slot);
    return { slot, shift, layout: stamp.layout, namedOffset: stamp.namedOffset };
  }

  private locateDecisive(block: Buffer, start: number, record: LogRecord): number[] | undefined {
    const numbers = decisiveNumbers(record);
    if (numbers.length === 0) return undefined;
    const line = block.toString("latin1", start, this.end);
    const slots = Array.from({ length: this.slots }, (_, slot) => {
      const [from, to] = [this.slotStart(block, slot) - start, (this.slotEnds[slot] as number) - start];
      return { slot, from, to, text: line.slice(from, to) };
    });
    const decisive = numbers.flatMap((number) => {
      const candidates = slots.filter(({ text }) => text === number).slice(0, 16);
      if (candidates.length < 2) return candidates;
      // In `200 200`, which is the status and which the size? The one whose change shows.
      const changed = number.replace(/\d(?=\D*$)/, (digit) => (digit === "1" ? "2" : "1"));
      return candidates.filter(({ from, to }) =>
        decisiveNumbers(parseRecord(line.slice(0, from) + changed + line.slice(to))).includes(changed),
      );
    });
    return decisive.length > 0 ? decisive.map(({ slot }) => slot) : undefined;
  }
}
