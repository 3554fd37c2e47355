import { lineAround, type Scan, type Span } from "./redact-scan.ts";

/** The largest private keys, PGP's with their subkeys, stay well under this. */
const MAX_KEY_BYTES = 32_000;
const MARKER = /----[- ]?(BEGIN|END) ([A-Z0-9 ]{1,60}?) ?-{4,5}/g;
const LINE_BREAK = /\r?\n|(?:\\{1,8}r)?\\{1,8}n/g;
const HEADER = /(?:Proc-Type|DEK-Info|Version|Comment): |^\W*$/;

interface Line extends Span {
  content: string;
}

/** Masks the bodies of private keys, also of one whose first or last line, or both, were cut off. */
export function findPrivateKeys(scan: Scan): void {
  const { text } = scan;
  let start = 0;
  let opened: string | undefined;
  for (const marker of [...text.matchAll(MARKER), undefined]) {
    const end = marker?.index ?? text.length;
    const closed = marker?.[1] === "END" ? marker[2] : undefined;
    const [begins, ends] = [opened, closed].map((label) => label?.includes("PRIVATE"));
    if (begins && ends && end - start <= MAX_KEY_BYTES) maskWhole(scan, start, end);
    else {
      if (begins) maskFrom(scan, linesOf(text, start, Math.min(end, start + MAX_KEY_BYTES)), 1);
      if (ends) maskFrom(scan, linesOf(text, Math.max(start, end - MAX_KEY_BYTES), end), -1);
      if (!opened && !closed) maskOrphans(scan, start, end);
      // A certificate's lines must not be taken for orphans.
      if (begins === false && end - start <= MAX_KEY_BYTES) scan.keepWhole(start, end);
    }
    opened = marker?.[1] === "BEGIN" ? marker[2] : undefined;
    start = end + (marker?.[0].length ?? 0);
  }
}

function linesOf(text: string, start: number, end: number): Line[] {
  const region = text.slice(start, end);
  let from = 0;
  return [...region.matchAll(LINE_BREAK), undefined].map((found) => {
    const to = found?.index ?? region.length;
    const line = { start: start + from, end: start + to, content: region.slice(from, to) };
    from = to + (found?.[0].length ?? 0);
    return line;
  });
}

/** The base64 in a line, which may have a prefix, or be a whole key with spaces for its line ends. */
function bodyOf({ start, content }: Line, mayBeShort: boolean): Span[] {
  const runs = [...content.matchAll(/(?:[A-Za-z0-9+/=]|\\\/)+/g)];
  const isBare = /^[\s"'>]*[A-Za-z0-9+/=]+[\s"',\\]*$/.test(content);
  const isLong = (run = ""): boolean =>
    run.length >= 20 && /[A-Z]/.test(run) && !/^(?:\/[\w]+){3,}$|=\w/.test(run.length < 60 ? run : "");
  return runs
    .filter(({ 0: run, index }, position) => {
      const isLast = position === runs.length - 1 && /^[\s"',\\]*$/.test(content.slice(index + run.length));
      return isLong(run) || (isLast && (mayBeShort || (isBare && /[A-Z].*[A-Z]|=$/.test(run))));
    })
    .map(({ 0: run, index }) => ({ start: start + index, end: start + index + run.length }));
}

function maskWhole(scan: Scan, start: number, end: number): void {
  const lines = linesOf(scan.text, start, end);
  const hasLines = lines.length > 2;
  const body = lines.flatMap((line, index) => {
    if (hasLines && HEADER.test(line.content)) return [];
    return bodyOf(line, hasLines ? index > 0 && index < lines.length - 1 && index >= lines.length - 3 : true);
  });
  maskBody(scan, body);
  scan.keepWhole(start, end + 1);
}

/** Masks the lines that adjoin a marker, up to the first that is not of a key. */
function maskFrom(scan: Scan, lines: Line[], step: 1 | -1): void {
  const [own, ...others] = step > 0 ? lines : lines.toReversed();
  if (!own) return;
  const body = bodyOf(own, false);
  let reach = step > 0 ? (others.at(-1) ?? own).end : own.start;
  for (const [index, line] of others.entries()) {
    const previous = others[index - step];
    // Only a key's last line is short, and it comes after a full one.
    const isLast = (step > 0 || index === 0) && !!previous && bodyOf(previous, false).length > 0;
    const found = bodyOf(line, isLast && (step < 0 || /=\W*$/.test(line.content)));
    if (!found.length && HEADER.test(line.content)) continue;
    // A stream waits a little longer: another writer's line may stand in the middle of the key.
    if (step < 0 || others.length - index > 3) reach = line.start;
    if (!found.length) break;
    if (!HEADER.test(line.content)) body.push(...found);
    if (step > 0) reach = (others.at(-1) ?? own).end;
  }
  maskBody(scan, body);
  scan.keepWhole(Math.min(own.start, reach), Math.max(own.end + 1, reach));
}

/** Two or more lines of base64 as wide as OpenSSL and OpenSSH write keys, with no marker to say what they are. */
function maskOrphans(scan: Scan, start: number, end: number): void {
  const { text } = scan;
  const region = text.slice(start, end);
  let run: Span[] = [];
  const finish = (): void => {
    const [first, last] = [run[0], run.at(-1)];
    if (!first || !last) return;
    const next = lineAround(text, Math.min(last.end + 2, text.length));
    const tail = /(?<=^|[\s:-])[A-Za-z0-9+/]*[A-Z][A-Za-z0-9+/]*={0,2}(?=\r?$)/.exec(
      text.slice(next.start, Math.min(next.end, next.start + 300)),
    );
    if (run.length > 1) {
      const isKey =
        tail &&
        next.start > last.end &&
        (tail[0].length % 4 === 0 || next.end >= text.length - 1) &&
        !/\w /.test(text.slice(next.start, next.start + tail.index));
      maskBody(
        scan,
        isKey ? [...run, { start: next.start + tail.index, end: next.start + tail.index + tail[0].length }] : run,
      );
    }
    scan.keepWhole(first.start, next.end + 1);
    run = [];
  };
  for (let at = region.indexOf("\n"); at >= 0; at = region.indexOf("\n", at + 1)) {
    const lineEnd = region[at - 1] === "\r" ? at - 1 : at;
    let from = lineEnd;
    while (IS_BASE64[region.charCodeAt(from - 1)]) from--;
    const line = lineEnd - from === 64 || lineEnd - from === 70 ? region.slice(from, lineEnd) : "";
    if (/[A-Z]/.test(line) && /[a-z]/.test(line)) run.push({ start: start + from, end: start + lineEnd });
    else if (run.length) finish();
  }
  finish();
}

const IS_BASE64 = new Uint8Array(128).map((_, code) => Number(/[A-Za-z0-9+/]/.test(String.fromCharCode(code))));

/** One placeholder for the key, once on each of its lines, so that line numbers hold. */
function maskBody(scan: Scan, pieces: Span[]): void {
  const sorted = pieces.toSorted((a, b) => a.start - b.start);
  const secret = sorted.map(({ start, end }) => scan.text.slice(start, end).replaceAll("\\", "")).join("");
  for (const [index, { start, end }] of sorted.entries()) {
    const next = sorted[index + 1]?.start ?? end;
    scan.mask(start, /^(?: |\\+[rn])+$/.test(scan.text.slice(end, next)) ? next + 1 : end, secret);
  }
}
