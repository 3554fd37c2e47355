import { rmSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { bash, casesIn, footerOf, startIncident, startPi } from "../support/incident.ts";
import { call } from "../support/model.ts";
import { HOSTS, startRpc } from "../support/pi.ts";
import { until } from "../support/wait.ts";

/** RPC has no /tree or /reload, so a small extension calls what they call. */
const NAVIGATOR = {
  "extensions/navigator.js": `export default (pi) => {
    pi.registerCommand("go-back", { handler: async (id, ctx) => void (await ctx.navigateTree(id)) });
    pi.registerCommand("load-again", { handler: (_, ctx) => ctx.reload() });
  };`,
};

async function isGuarded(rpc, model) {
  model.push(bash("touch made"));
  return (await rpc.turn("change it"))[0].text.startsWith("Blocked");
}

const firstMessage = async (rpc) => (await rpc.send("get_fork_messages")).messages[0].entryId;
const looksIn = ({ userTexts }) => userTexts.filter((text) => text.startsWith("First look")).length;

describe.each(HOSTS)("the frame on $name Pi", (host) => {
  it("follows /tree, /reload and a fork to before the incident, and sudo does not", async () => {
    const { rpc, model, home } = await startPi(host, { agentFiles: NAVIGATOR });
    await rpc.turn("hello");
    await rpc.prompt("/incident 5xx-spike checkout 2h");
    await rpc.turn("look");
    expect(looksIn(model.requests.at(-1))).toBe(1);

    await rpc.prompt(`/go-back ${await firstMessage(rpc)}`);
    expect(await isGuarded(rpc, model)).toBe(true);
    expect(looksIn(model.requests.at(-1))).toBe(1);

    await rpc.prompt("/load-again");
    expect(await isGuarded(rpc, model)).toBe(true);
    expect(model.requests.at(-1).toolNames).toContain("incident_note");

    await rpc.prompt("/sudo");
    await rpc.send("fork", { entryId: await firstMessage(rpc) });
    expect(footerOf(rpc)).toMatch(/read-only.*checkout/);
    expect(await isGuarded(rpc, model)).toBe(true);
    expect(model.requests.at(-1).system).toContain("service checkout");
    expect(casesIn(home)).toHaveLength(1);
    expect(casesIn(home)[0].entries("sudo").at(-1).action).toBe("ended");
    expect(rpc.errors()).toEqual([]);
  });

  it("survives compaction, with the board, and a resume, even if its case is gone", async () => {
    const settings = { compaction: { keepRecentTokens: 1 } };
    const { rpc, model, home } = await startIncident(host, { settings });
    model.push(call("incident_note", { hypotheses: [{ statement: "The pool is exhausted" }] }));
    await rpc.turn("look");
    await rpc.turn("more");
    await rpc.send("compact");
    expect(await isGuarded(rpc, model)).toBe(true);
    expect(model.requests.at(-1).userTexts.join()).toContain("H1 open: The pool is exhausted");

    await rpc.prompt("/sudo");
    await rpc.stop();
    const resumed = await startRpc(home, ["--continue"]);
    expect(await isGuarded(resumed, model)).toBe(true);
    await resumed.stop();

    rmSync(casesIn(home)[0].dir, { recursive: true });
    const orphan = await startRpc(home, ["--continue"]);
    expect(await isGuarded(orphan, model)).toBe(true);
    expect(orphan.notifications().join()).toContain("its evidence is gone");
  });

  it("is left behind by /new, which says once how to reopen it", async () => {
    const { rpc, model, home } = await startIncident(host);
    await rpc.send("new_session");
    const notices = () => rpc.notifications().filter((text) => text.includes("To reopen"));
    await until(() => notices().length);
    expect(await isGuarded(rpc, model)).toBe(false);
    expect(notices()).toEqual([expect.stringContaining(`/incident ${casesIn(home)[0].id}`)]);
    await rpc.prompt(/\/incident \S+/.exec(notices()[0])[0]);
    expect(await isGuarded(rpc, model)).toBe(true);
  });

  it("can be reopened from the wizard after Pi quit before writing a session", async () => {
    const { rpc, model, home } = await startIncident(host);
    await rpc.prompt("/note paged by the checkout alert");
    await rpc.stop();
    const next = await startRpc(home);
    next.answer(/Reopen/, /checkout/);
    await next.prompt("/incident");
    expect(await isGuarded(next, model)).toBe(true);
    expect(model.requests[0].text).toContain("paged by the checkout alert");
  });

  it("is edited, replaced and closed through the wizard, where Esc changes nothing", async () => {
    const { rpc, model, home } = await startIncident(host);
    const steps = [/Replace/, /latency/i, "ledger", "30m"];
    for (let answered = 0; answered <= steps.length; answered++) {
      rpc.answer(...steps.slice(0, answered));
      await rpc.prompt("/incident");
    }
    expect(casesIn(home).map(({ frame, isClosed }) => [frame.service, isClosed])).toEqual([["checkout", false]]);

    rpc.answer(/Edit/, /5xx/, "", "15:30-14:00", "2026-03-01 14:00-15:30 IST", "after the release");
    await rpc.prompt("/incident");
    expect(rpc.dialogs().at(-2).title).toContain("reversed");
    expect(casesIn(home)[0].frame).toMatchObject({
      service: "checkout",
      since: "2026-03-01T08:30:00.000Z",
      until: "2026-03-01T10:00:00.000Z",
      notes: "after the release",
    });

    rpc.answer(...steps, "");
    await rpc.prompt("/incident");
    expect(footerOf(rpc)).toContain("ledger");
    rpc.answer(/Close/);
    await rpc.prompt("/incident");
    expect(footerOf(rpc)).toBeUndefined();
    expect(casesIn(home).map(({ isClosed }) => isClosed)).toEqual([true, true]);
    expect(await isGuarded(rpc, model)).toBe(false);
    expect(model.requests.at(-1).toolNames).not.toContain("evidence");
  });
});
