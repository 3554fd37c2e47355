import { expect, it } from "vitest";
import { generate, HEADERS } from "./generated.ts";
import { assign, counts, digest } from "./support.ts";

it.each(Object.keys(HEADERS))("groups generated messages behind the header: %s", async (header) => {
  const log = generate(header);
  const ids = await assign(log.map(({ line }) => line));
  const membersBy = (keyOf) => {
    const members = new Map();
    for (const index of log.keys()) members.set(keyOf(index), `${members.get(keyOf(index))} ${index}`);
    return members;
  };
  const [found, wanted] = [membersBy((index) => ids[index]), membersBy((index) => log[index].label)];
  const right = log.filter(({ label }, index) => found.get(ids[index]) === wanted.get(label));
  expect(right.length / log.length).toBeGreaterThan(0.95);
});

it.each([
  [["lease opened for user ada", "lease opened for user grace"], ["lease opened for user <*>"]],
  [["sent 3 bytes (1.2 KB) to a", "sent 3 bytes to a"], 1],
  [["dropping p1", "dropping p1 p2 p3"], 1],
  [["parity.......0", "checksum.....1"], 2],
  [["database connection failed", "database migration failed"], 2],
  [["VM Started now", "VM Paused now", "VM Resumed now", "VM Stopped now"], 4],
  [["opened /etc/a.conf as S3", "opened /etc/a.conf as S3"], ["opened /etc/a.conf as S3"]],
  [["订单 17 已完成", "订单18已完成", "支付 17 失败"], 2],
])("groups %j", async (lines, expected) => {
  const templates = Object.keys(counts(await digest(lines)));
  expect(typeof expected === "number" ? templates.length : templates).toEqual(expected);
});

it("assigns by the message alone, and gives blank lines and frames an id too", async () => {
  const ids = await assign(["INFO disk 1 is slow", "", "ERROR disk 2 is slow", "\tat a.B.c(B.java:1)", ""]);
  expect(ids).toHaveLength(5);
  expect(ids[2]).toBe(ids[0]);
  expect(ids[4]).toBe(ids[1]);
  expect(new Set(ids).size).toBe(3);
});
