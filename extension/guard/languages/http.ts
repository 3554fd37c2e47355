import { posix } from "node:path";
import { type Context, note, quoted } from "../context.ts";
import { anyPath, compiled } from "../glob.ts";
import { AMBIENT, ANY, hasHole, isOpaque, NAME, regex, SPLIT, shown } from "../holes.ts";
import { judgeRead } from "../paths.ts";
import { valuesOf } from "../programs/arguments.ts";
import type { Outcome } from "../programs/call.ts";
import { noteSends } from "../programs/checks.ts";
import type { Call } from "../programs/conditions.ts";
import type { Endpoint, Http } from "../schema.ts";
import { explain } from "../verdict.ts";

const READS = ["GET", "HEAD", "OPTIONS"];
const METHOD = /^(GET|HEAD|OPTIONS|POST|PUT|PATCH|DELETE|PURGE)$/i;
const URL_PARTS = /^(?:([^/?#]*):\/\/)?([^/?#]*)([^?#]*)(?:\?([^#]*))?/;

const WEB_SCHEME = regex`^(https?|[${NAME}${AMBIENT}${SPLIT}]+)$`;
/** Without a scheme, a client may guess the protocol from the host's name, or build one from a list. */
const OTHER_PROTOCOL = /^(dict|ftp|imap|ldap|pop3|smtp)\.|^\{|^(gopher|dict|telnet)s?:/i;

const matchersOf = compiled(({ paths, query }: Endpoint) => ({
  path: anyPath(paths),
  query: new RegExp(query ?? "", "i"),
}));

/** Judges each URL of a request by its method, unless `endpoints` knows better. */
export function judgeRequest(http: Http, call: Call, start: number, outcome: Outcome, context: Context): void {
  const { args, spec, name } = call;
  const operands = args.operands.slice(start);
  for (const index of operands.keys()) outcome.used.add(start + index);
  const named = [
    ...valuesOf(args, http.method, spec),
    ...(!http.method && METHOD.test(operands[0] ?? "") ? operands.splice(0, 1) : []),
  ];
  const bodies = valuesOf(args, http.body, spec);
  const inQuery = args.flags.some(({ name, sure }) => sure && http.query?.includes(name));
  const hasBody = (bodies.length > 0 && !inQuery) || Boolean(http.stdin && context.stdin?.some(Boolean));
  const methods = named.length ? named.map((method) => method.toUpperCase()) : [hasBody ? "POST" : "GET"];
  const urls = [...operands, ...valuesOf(args, http.url, spec)];

  const headers = args.flags.flatMap(({ value }) => (value && !bodies.includes(value) ? [value] : []));
  if (headers.some((value) => /\r|\n.* HTTP\/\d/.test(value))) {
    note(context, "code", `${name}.raw`, "A line break in a header can hide a second request.");
  }
  if (methods.some(hasHole)) note(context, "code", `${name}.dynamic`, "The HTTP method comes from a variable.");
  const readsFile = (body: string): boolean =>
    /^[\w.[\]-]*@/.test(body) && !(body === "@-" && context.stdin?.every((text) => !isOpaque(text)));
  if (bodies.some(readsFile) || urls.some((url) => url.includes(ANY))) noteSends(call, context);
  for (const method of new Set(methods.filter((each) => !hasHole(each)))) {
    const request = { name, method, hasBody, extraQuery: inQuery ? bodies.join("&") : "" };
    for (const url of urls.length ? urls : [""]) judgeUrl(url, request, context);
  }
}

interface Request {
  name: string;
  method: string;
  hasBody: boolean;
  extraQuery: string;
}

function judgeUrl(url: string, { name, method, hasBody, extraQuery }: Request, context: Context): void {
  const [, scheme = "http", host = "", rawPath = "", query = ""] = URL_PARTS.exec(url) ?? [];
  if (/^file:/i.test(url)) judgeRead(rawPath, context);
  else if (!WEB_SCHEME.test(scheme.toLowerCase()) || OTHER_PROTOCOL.test(host)) {
    note(context, "code", `${name}.protocol`, `${quoted(url)} is not HTTP, so the guard cannot tell what it does.`);
  }
  const decoded = shown(rawPath).replace(/%([0-7][\da-f])/gi, (_, hex) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  const path = posix.normalize(decoded.slice(0, 2048) || "/").replace(/(?<=.)\/$/, "");
  // A path that a server or the client could read differently earns no exception.
  const isPlain = !/\.\.|[{[;\\]|%2f|%2e/i.test(rawPath) && !isOpaque(rawPath) && decoded.length <= 2048;
  const matches = context.line.rules.endpoints.filter((endpoint) => {
    const matchers = matchersOf(endpoint);
    const fits = (endpoint.methods?.includes(method) ?? true) && (endpoint.is !== "read" || isPlain);
    return fits && matchers.path(path) && matchers.query.test(`${query}&${extraQuery}`);
  });
  const subject = `${method} ${path.slice(0, 60)}`;
  for (const { id, is, why } of matches) {
    note(context, is, `http.${id}`, why ?? explain(subject, is), `${name} ${subject}`);
  }
  if (!READS.includes(method) && !matches.length) note(context, "write", `${name}.method`, explain(subject, "write"));
  else if (hasBody && !matches.length) {
    note(context, "ask", `${name}.body`, `It sends a body with ${quoted(subject)}.`, `${name} ${subject}`);
  }
}
