import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { fillCommand, fillPaths, fillQuery, fillText } from "../../extension/content/placeholders.ts";
import { judgeCommand } from "../../extension/guard/judge.ts";
import { loadRules } from "../../extension/guard/rules.ts";
import { contentWith } from "../support/incident.ts";

let wordsOf;
beforeAll(async () => {
  const rules = await loadRules((await contentWith()).guardrailFiles);
  wordsOf = (command) => judgeCommand(command, rules, { cwd: "/" }).commands;
});
const fill = (template, service) => fillCommand(template, { service }, wordsOf);

describe("in a command", () => {
  it.each([
    ["grep {{service}} f", "payments-api", "grep payments-api f"],
    ["grep {{service}} f", "a b; id", "grep 'a b; id' f"],
    ["grep --label={{service}} f", "a b", "grep --label='a b' f"],
    ["grep '{{service}}' f", "a b", "grep 'a b' f"],
    ["tail {{service}}", ["a", "b c"], "tail a 'b c'"],
    [`psql -c "select 1 where app = '{{service}}'"`, "a b", `psql -c "select 1 where app = 'a b'"`],
    ["ssh web cat /srv/{{service}}/log", "api", "ssh web cat /srv/api/log"],
    ["ps --format '{{.Names}} {{end}}' {{service}}", "api", "ps --format '{{.Names}} {{end}}' api"],
  ])("%s takes %j", (template, value, expected) => {
    expect(fill(template, value)).toBe(expected);
  });

  it.each([
    ["grep {{service}} f", "--file=/etc/shadow", /flag/],
    ["grep {{service}} f", "a\nb", /line break/],
    ["grep '{{service}}' f", "a' /etc/shadow '", /quoted safely/],
    ['grep "{{service}}" f', "$(id)", /quoted safely/],
    [`psql -c "select 1 where app = '{{service}}'"`, "x' or '1", /quoted safely/],
    [`psql -c "select 1 where app = '"{{service}}"'"`, "x' or '1", /quoted safely/],
    ['psql -c "select * from {{service}} limit 1"', "a union select 1", /quoted safely/],
    ['psql -c "select * from {{service}} limit 1"', "a--", /quoted safely/],
    ["ssh web grep {{service}} f", "a; id", /read again/],
    ["ssh web grep '{{service}}' f", "a -r", /read again/],
    ["bash -c 'grep {{service}} f'", "a b", /quoted safely/],
  ])("%s refuses %j", (template, value, why) => {
    expect(() => fill(template, value)).toThrow(why);
  });

  it("leaves any value in its own word, or refuses it", () => {
    const templates = [
      "grep {{service}} f",
      "grep '{{service}}' f",
      'grep "{{service}}" f',
      "ssh web grep {{service}} f",
    ];
    const values = fc.string({ unit: fc.constantFrom(..."ab -;|&$`'\"\\(){}<>#!=\n"), minLength: 1, maxLength: 8 });
    let accepted = 0;
    const property = fc.property(fc.constantFrom(...templates), values, (template, value) => {
      let command;
      try {
        command = fill(template, value);
      } catch {
        return;
      }
      accepted++;
      expect(wordsOf(command).at(-1)).toEqual(["grep", value, "f"]);
    });
    fc.assert(property, { seed: 7, numRuns: 2000 });
    expect(accepted).toBeGreaterThan(300);
  });
});

it("fills PromQL", () => {
  expect(fillQuery('up{job="{{service}}"}', { service: 'a"} or b{c="' })).toBe('up{job="a\\"} or b{c=\\""}');
  expect(fillQuery('up{job=~"{{service}}-.*"}', { service: "a.b|c" })).toBe('up{job=~"a\\\\.b\\\\|c-.*"}');
  expect(fillQuery("up{ {{selector}} }", { selector: 'job="a", env!="b"' })).toBe('up{ job="a", env!="b" }');
  expect(() => fillQuery("up{ {{selector}} }", { selector: 'job="a"} or vector(1)' })).toThrow(/cannot be made safe/);
  expect(() => fillQuery("rate({{metric}}[5m])", { metric: "a[1m]) or (b" })).toThrow(/cannot be made safe/);
});

it("fills paths, and keeps a value inside its folder", () => {
  expect(fillPaths("{{logs}}", { logs: ["/a b/*.log", "/c"] })).toEqual(["/a b/*.log", "/c"]);
  for (const service of ["../x", "a/b", "*"])
    expect(() => fillPaths("/log/{{service}}.log", { service })).toThrow(/another file/);
});

it("keeps a section only if its variable is set, and names an unset variable", () => {
  const template = "{{#a}}a={{a}}{{/a}}{{^a}}none{{/a}}";
  expect([fillText(template, { a: "{{b}}" }), fillText(template, { a: "" })]).toEqual(["a={{b}}", "none"]);
  expect(() => fillText("{{constructor}}", {})).toThrow("{{constructor}} is not set");
});
