import { expect, it } from "vitest";
import { decodeText } from "../../extension/shared/files.ts";

it.each([
  ["Windows-1252", Buffer.from("café\r\n", "latin1"), "café\n"],
  ["UTF-8 with one stray byte", Buffer.concat([Buffer.from("café "), Buffer.of(0xff)]), "café \ufffd"],
  ["UTF-16 without a mark", Buffer.from("café", "utf16le"), "café"],
])("decodes %s", (_, bytes, expected) => {
  expect(decodeText(bytes)).toBe(expected);
});
