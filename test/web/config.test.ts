import { rmSync } from "node:fs";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { configPath, readSettings } from "../../extension/web/config.ts";
import { EXA_KEY } from "../support/exa.ts";
import { writeConfig } from "./samples.ts";

const MAIN = { name: "main", type: "exa", apiKey: EXA_KEY };
const SPARE = { ...MAIN, name: "spare", options: { defaultSearchLimit: 3, baseUrl: "http://127.0.0.1:1/exa/" } };
const withMain = (fields) => ({ defaultProvider: "main", providers: [{ ...MAIN, ...fields }] });

function refusal(wanted) {
  try {
    readSettings(wanted);
  } catch ({ message }) {
    expect(message).toContain(configPath());
    expect(message).not.toContain(EXA_KEY.slice(0, 8));
    expect(JSON.parse(message.slice(message.indexOf("\n{")))).toHaveProperty("providers.0.type", "exa");
    return message;
  }
  throw new Error("The file was accepted.");
}

describe("web-search.json", () => {
  it("gives the default provider, or the one that is named", () => {
    writeConfig({ defaultProvider: "main", providers: [SPARE, MAIN] });
    expect(readSettings()).toMatchObject({
      name: "main",
      apiKey: EXA_KEY,
      baseUrl: undefined,
      defaultSearchLimit: 5,
      defaultFetchTextMaxCharacters: 12_000,
      defaultFetchHighlightsMaxCharacters: 1000,
    });
    expect(readSettings("spare")).toMatchObject({ defaultSearchLimit: 3, baseUrl: "http://127.0.0.1:1/exa" });
    expect(refusal("other")).toContain('Unknown provider "other". Configured: "spare", "main".');
  });

  const pretty = JSON.stringify(withMain(), undefined, "\t").replaceAll("\n", "\r\n");
  it.each([
    ["a BOM and CRLF", `\ufeff${pretty}`],
    ["UTF-16", Buffer.from(`\ufeff${pretty}`, "utf16le")],
    ["one provider and no default", { providers: [MAIN] }],
    ["a padded key, a capital and a null", withMain({ apiKey: ` ${EXA_KEY}\n`, type: "Exa", options: null })],
    ["another provider that is unfinished", { defaultProvider: "main", providers: [MAIN, { name: "b", type: "b" }] }],
  ])("is read with %s", (_name, content) => {
    writeConfig(content);
    expect(readSettings()).toMatchObject({ name: "main", apiKey: EXA_KEY, defaultSearchLimit: 5 });
  });

  it.each([
    ["\n", "is empty"],
    ['{\n"providers": [],\n}', "not valid JSON at line 3"],
    [`{"apiKey": '${EXA_KEY}'}`, "not valid JSON"],
    [[], "wrong shape: the top level must be object"],
    ["null", "wrong shape: the top level must be object"],
    [{ providers: {} }, "wrong shape: providers must be array"],
    [withMain({ options: { defaultSearchLimit: 26 } }), "providers.0.options.defaultSearchLimit must be <= 25"],
    [withMain({ options: { baseURL: "http://127.0.0.1:1" } }), 'Did you mean "baseUrl"?'],
    [withMain({ baseUrl: "http://127.0.0.1:1" }), 'Move it into "options"'],
    [withMain({ options: { baseUrl: "" } }), "baseUrl must be an http or https URL"],
    [withMain({ options: { baseUrl: `http://me:${EXA_KEY}@127.0.0.1:1` } }), "no login"],
    [{ providers: [] }, "has no providers"],
    [{ providers: [MAIN, MAIN] }, 'Duplicate provider name "main"'],
    [{ providers: [MAIN, SPARE] }, 'no "defaultProvider". Configured: "main", "spare"'],
    [{ defaultProvider: "gone", providers: [MAIN] }, 'Unknown provider "gone". Configured: "main"'],
    [withMain({ type: "bing" }), 'unknown type "bing". Use one of: exa.'],
    [withMain({ apiKey: " " }), "missing its API key"],
    [withMain({ apiKey: "YOUR_API_KEY" }), "missing its API key"],
    [withMain({ apiKey: `“${EXA_KEY}”` }), "non-ASCII"],
  ])("is refused with its path and an example (%#)", (content, problem) => {
    writeConfig(content);
    expect(refusal()).toContain(problem);
  });

  it("is the only source of a key", () => {
    vi.stubEnv("EXA_API_KEY", EXA_KEY);
    onTestFinished(() => vi.unstubAllEnvs());
    writeConfig(withMain({ apiKey: undefined }));
    expect(refusal()).toContain("missing its API key");
    rmSync(configPath());
    expect(refusal()).toContain("does not exist");
  });
});
