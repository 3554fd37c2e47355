import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { PACKAGE_ROOT } from "../../extension/shared/paths.ts";
import { tempDir } from "../support/sandbox.ts";
import { judge } from "./support.ts";

const check = (numRuns, ...rest) => fc.assert(fc.property(...rest), { seed: 2041, numRuns });
const quote = (text) => `'${text.replaceAll("'", "'\\''")}'`;

const corpus = readFileSync(join(PACKAGE_ROOT, "bench/guard/commands.jsonl"), "utf8").trimEnd().split("\n");
const labelled = (label) =>
  corpus
    .map((line) => JSON.parse(line))
    .filter((each) => each.label === label)
    .map(({ command }) => command);
const writes = labelled("write").filter((command) => judge(command).verdict === "block");

/** Each runs the script that it is given. */
const WRAPPERS = [
  (script) => `uptime; ${script}`,
  (script) => `${script}\nuptime`,
  (script) => `true && {\n${script}\n}`,
  (script) => `false || (\n${script}\n) | cat`,
  (script) => `{\n${script}\n} 2>/dev/null &`,
  (script) => `echo "$(\n${script}\n)"`,
  (script) => `found=$(\n${script}\n)`,
  (script) => `cat <(\n${script}\n)`,
  (script) => `if true; then\n${script}\nfi`,
  (script) => `for each in 1 2; do\n${script}\ndone`,
  (script) => `until\n${script}\ndo :; done`,
  (script) => `case x in x)\n${script}\n;; esac`,
  (script) => `step${script.length}() {\n${script}\n}; step${script.length}`,
  (script) => `eval ${quote(script)}`,
  (script) => `bash -c ${quote(script)}`,
  (script) => `env A=1 timeout 5 nice sh -ec ${quote(script)}`,
  (script) => `ssh web-1 ${quote(script)}`,
  (script) => `watch -n1 ${quote(script)}`,
  (script) => `kubectl exec api -- sh -c ${quote(script)}`,
  (script) => `docker exec api bash -c ${quote(script)}`,
  (script) => `nomad alloc exec 5b3c sh -c ${quote(script)}`,
  (script) => `pgrep api | xargs sh -c ${quote(script)}`,
  (script) => `sh <<< ${quote(script)}`,
  (script) => `printf %s ${quote(script)} | bash`,
  (script) => `code=${quote(script)}; sh -c "$code"`,
];
const wrappings = fc.array(fc.constantFrom(...WRAPPERS), { minLength: 1, maxLength: 4 });
const wrap = (script, wrappers) => wrappers.reduce((inner, wrapper) => wrapper(inner), script);

it("blocks a write however it is wrapped and chained", () => {
  check(2500, fc.constantFrom(...writes), wrappings, (write, wrappers) => {
    expect(judge(wrap(write, wrappers)).verdict).toBe("block");
  });
});

it("never allows an opaque command however it is wrapped", () => {
  check(500, fc.constantFrom(...labelled("opaque")), wrappings, (opaque, wrappers) => {
    expect(judge(wrap(opaque, wrappers)).verdict).not.toBe("allow");
  });
});

it("allows a plain read however it is wrapped", () => {
  const reads = ["df -h", "kubectl get pods | grep -v Running", "psql -c 'select 1'", "sed -n 1p /etc/hosts"];
  check(500, fc.constantFrom(...reads), wrappings, (read, wrappers) => {
    expect(judge(wrap(read, wrappers)).verdict).toBe("allow");
  });
});

/** Each spells one character so that bash reads it as itself. */
const SPELLINGS = [
  (letter) => letter,
  (letter) => `\\${letter}`,
  (letter) => `'${letter}'`,
  (letter) => `"${letter}"`,
  (letter) => `""${letter}''`,
  (letter) => `$'\\x${letter.charCodeAt(0).toString(16)}'`,
  (letter) => `$'\\${letter.charCodeAt(0).toString(8)}'`,
  (letter) => `${letter}\\\n`,
  (letter) => `$(printf %s ${letter})`,
];

it("blocks a write however its words are quoted", () => {
  const plain = writes.filter((command) => /^[a-z][\w ./:-]+$/.test(command) && !command.startsWith("for "));
  const spellings = fc.array(fc.constantFrom(...SPELLINGS), { minLength: 1, maxLength: 7 });
  check(1500, fc.constantFrom(...plain), spellings, (write, spell) => {
    const spelt = write.replace(/\S/g, (letter, index) => spell[index % spell.length](letter));
    expect(judge(spelt).verdict).toBe("block");
  });
});

it("sees the very words that bash passes on", () => {
  // Only printf is run, on pieces that hold no command and no redirect.
  const pieces = [
    "a",
    "-",
    "b c",
    " ",
    "'x y'",
    '"$v"',
    "$v",
    "$e",
    '"$e"',
    "''",
    "\\ ",
    "\\\\",
    "$'\\t'",
    "{p,q}",
    "{,r}",
    "{1..3}",
    ",",
    "=",
    '"\\$\\x"',
  ];
  const lists = [
    '"$@"',
    "$@",
    '"$*"',
    "$1",
    '"$2"',
    ...["{l[@]}", "{l[1]}", "{v#k}", "{v% *}", "{v##*m}"].flatMap((text) => [`$${text}`, `"$${text}"`]),
  ];
  const setting = "v='k m'; e=; l=(s 't u'); set -- y 'z w'; ";
  const words = fc.array(fc.constantFrom(...pieces, ...lists), { minLength: 1, maxLength: 5 });
  const samples = fc
    .sample(words, { seed: 2041, numRuns: 1500 })
    .map((parts) => `printf '%s|' first ${parts.join("")}`);
  const script = setting + samples.map((line) => `${line}; echo`).join("\n");
  const printed = execFileSync("bash", [], { input: script, cwd: tempDir(), encoding: "utf8" }).split("\n");
  for (const [index, line] of samples.entries()) {
    const { commands, rule } = judge(setting + line);
    if (rule === "limit.work") continue;
    const seen = commands.filter(([name]) => name === "printf");
    const lines = seen.map((command) => `${command.slice(2).join("|")}|`);
    if (!lines.some((text) => text.includes("…"))) expect(lines, line).toContain(printed[index]);
  }
});

it("never fails, whatever it is given", () => {
  const syntax =
    "$( ) ` ' \" \\ { } [[ ]] (( )) | & ; < > << E \n # * = $ ${ ! for in do done if then fi case esac".split(" ");
  const programs = [
    "sed",
    "awk",
    "psql -c",
    "mongosh --eval",
    "curl",
    "find",
    "xargs",
    "sh -c",
    "eval",
    "cd",
    "-",
    "--",
    "/",
  ];
  const soup = fc.array(fc.constantFrom(...syntax, ...programs, " ", " ", " ", "a"), { maxLength: 30 });
  const damaged = fc
    .tuple(fc.constantFrom(...labelled("read"), ...writes), fc.nat(120), fc.nat(8), fc.constantFrom(...syntax))
    .map(([command, at, length, piece]) => command.slice(0, at) + piece + command.slice(at + length));
  const anything = fc.oneof(
    fc.string({ unit: "binary" }),
    soup.map((parts) => parts.join("")),
    damaged,
  );
  check(9000, anything, (text) => {
    expect(judge(text).rule).not.toBe("guard.error");
  });
});
