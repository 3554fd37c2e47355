import { type TSchema, type TUnsafe, Type } from "typebox";

/** An enum written as Pi's `StringEnum` writes it: Google's API refuses unions of literals. */
export function stringEnum<const Values extends readonly string[]>(
  values: Values,
  description?: string,
): TUnsafe<Values[number]> {
  return Type.Unsafe<Values[number]>({ type: "string", enum: values, ...(description && { description }) } as TSchema);
}

/** Options for an object in a content file, where an unknown key is probably a typo. */
export const CLOSED = { additionalProperties: false } as const;
