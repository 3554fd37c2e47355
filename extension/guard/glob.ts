export type Matcher = (text: string) => boolean;

const escapeRegex = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/** Any of these globs, in which `*` is any text. Nothing is compiled before its first use. */
export function anyGlob(globs: string[]): Matcher {
  let exact: Set<string> | undefined;
  let regex: RegExp | undefined;
  return (text) => {
    if (!exact) {
      exact = new Set(globs);
      const wild = globs.filter((glob) => glob.includes("*"));
      const sources = wild.map((glob) => glob.split(/\*+/).map(escapeRegex).join(".*"));
      if (wild.length) regex = new RegExp(`^(?:${sources.join("|")})$`, "s");
    }
    return exact.has(text) || Boolean(regex?.test(text));
  };
}

/** Any of these path globs: `*` stays in a folder, `**` crosses folders, and one without `/` is a file's name. */
export function anyPath(globs: string[]): Matcher {
  const source = (glob: string): string => {
    const anywhere = glob.startsWith("**/") || !glob.includes("/");
    const pieces = glob.replace(/^\*\*\//, "").split("**");
    const body = pieces.map((piece) => piece.split("*").map(escapeRegex).join("[^/]*")).join(".*");
    return `${anywhere ? "(?:^|/)" : "^"}${body}$`;
  };
  let regex: RegExp | undefined;
  return (path) => {
    regex ??= new RegExp(globs.map(source).join("|") || "(?!)", "is");
    return regex.test(path);
  };
}

/** A shell pattern as a regular expression. A bracket is read as any one character. */
export function shellPattern(pattern: string): RegExp {
  const source = pattern.replace(/\*+|\?|\[[^\]]+\]|./gs, (piece) =>
    piece.startsWith("*") ? "[^/]*" : piece === "?" || piece.length > 1 ? "[^/]" : escapeRegex(piece),
  );
  return new RegExp(`^${source}$`);
}

/** A rule's regular expression, which matches whole words only. */
export function wholeWords(source: string): RegExp {
  return new RegExp(`(?<!\\S)(?:${source})(?!\\S)`, "s");
}

/** Remembers what `make` returns for each piece of a pack, so that it is compiled once and only if needed. */
export function compiled<Key extends object, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const made = new WeakMap<Key, Value>();
  return (key) => {
    if (!made.has(key)) made.set(key, make(key));
    return made.get(key) as Value;
  };
}

export const globsOf: (globs: string[]) => Matcher = compiled(anyGlob);
