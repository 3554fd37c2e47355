// Made-up incidents in a made-up system of services, one row a second. They check that the ranking holds at another
// sampling rate and for other faults than the recorded ones; they say nothing of accuracy on real systems.
import type { Series, Table } from "../extension/metrics/series.ts";

export const FAULTS = ["cpu", "memory", "leak", "delay", "loss", "disk"] as const;
export type Fault = (typeof FAULTS)[number];

export interface Incident {
  table: Table;
  /** Epoch milliseconds. */
  since: number;
  service: string;
}

export interface Dice {
  (low?: number, high?: number): number;
  normal(): number;
}

export function dice(seed: number): Dice {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const roll = (low = 0, high = 1): number => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return low + ((Math.imul(state ^ (state >>> 15), 0x85ebca6b) >>> 0) / 2 ** 32) * (high - low);
  };
  return Object.assign(roll, { normal: () => Math.sqrt(-2 * Math.log(1 - roll())) * Math.cos(2 * Math.PI * roll()) });
}

type Signal = (row: number) => number;

/** Service 0 takes the traffic; each other one has a caller with a lower number. Without a fault, all is well. */
export function makeIncident(seed: number, fault?: Fault, { services = 14, side = 360 } = {}): Incident {
  const roll = dice(seed);
  const rows = 2 * side;
  const callers = Array.from({ length: services }, (_, service) => Math.floor(roll() * service * 0.6));
  const culprit = 1 + Math.floor(roll() * (services - 1));
  const hopsAbove = new Map<number, number>([[culprit, 0]]);
  for (let service = culprit; service > 0; service = callers[service]) hopsAbove.set(callers[service], hopsAbove.size);

  /** A factor near 1 that wanders, and remembers for some seconds. */
  const wander = (size: number, memory: number): Signal => {
    const keep = Math.exp(-1 / memory);
    let state = roll.normal();
    const path = Array.from({ length: rows }, () => {
      state = keep * state + Math.sqrt(1 - keep * keep) * roll.normal();
      return Math.exp(size * state);
    });
    return (row) => path[row];
  };
  /** Now and then, for a while: a collection, a batch job, a stray error. */
  const bursts = (every: number, lasting: number, height: number): Signal => {
    const path = new Float64Array(rows);
    for (let row = 0; row < rows; row++) {
      if (roll() < 1 / every) path.fill(height * roll(0.3, 1), row, row + Math.ceil(lasting * roll(0.5, 1.5)));
    }
    return (row) => path[row];
  };
  const traffic = wander(0.06, 60);
  const added = {
    cpu: roll(0.02, 0.3),
    memory: roll(0, 0.05),
    leak: 0,
    delay: roll(0.1, 0.5),
    loss: roll(0.2, 2),
    disk: roll(0, 0.03),
  };
  const lossy = wander(0.8, 10);

  const series = callers.flatMap((_, service): Series[] => {
    const hops = fault ? hopsAbove.get(service) : undefined;
    const progress: Signal = (row) => (fault ? Math.min(Math.max(row - side - 2 * (hops ?? 3), 0) / 20, 1) : 0);
    const own = (...faults: Fault[]): number => Number(hops === 0 && faults.includes(fault as Fault));
    const delay: Signal = (row) =>
      hops === undefined || !fault ? 0 : progress(row) * added[fault] * (fault === "loss" ? lossy(row) : 1);
    const [cpu, memory, requests] = [roll(0.5, 15), roll(2e7, 5e8), roll(2, 60)];
    const latency =
      roll(0.003, 0.02) * (1 + 4 * callers.filter((caller, callee) => callee && caller === service).length);
    const [cpuNoise, memoryNoise, middleNoise] = [
      wander(roll(0.05, 0.3), 20),
      wander(roll(0.001, 0.03), 200),
      wander(roll(0.02, 0.15), 20),
    ];
    const [tailNoise, requestNoise] = [wander(roll(0.05, 0.4), 20), wander(0.05, 10)];
    const [job, pause, stray] = [bursts(900, 30, cpu * 3), bursts(700, 20, latency * 10), bursts(2000, 30, 0.1)];
    const [flush, fanOut, severity] = [bursts(200, 15, 5e4), hops ? roll(0.3, 2) : 1, roll(0.5, 1.5)];
    const signals: Record<string, Signal> = {
      cpu: (row) =>
        cpu * traffic(row) * cpuNoise(row) +
        job(row) +
        progress(row) * severity * (60 * own("cpu") + 15 * own("memory", "disk")),
      memory: (row) =>
        memory * memoryNoise(row) +
        severity * (3e8 * own("memory") * progress(row) + (own("leak") * memory * Math.max(row - side, 0)) / side),
      disk: (row) => flush(row) + 4e7 * own("disk") * progress(row),
      requests: (row) =>
        requests * traffic(row) * requestNoise(row) * (1 - progress(row) * Math.min(added[fault ?? "leak"], 0.6)),
      errors: (row) => stray(row) + (fault === "loss" && hops ? 0.3 * delay(row) : 0),
      p50: (row) => latency * middleNoise(row) + delay(row) * fanOut * (fault === "loss" ? 0.1 : 0.8),
      p90: (row) => 2.5 * latency * tailNoise(row) + pause(row) + delay(row) * fanOut * 1.5,
    };
    return Object.entries(signals).map(([metric, signal]) => ({
      name: `s${service}_${metric}`,
      labels: {},
      values: Float64Array.from({ length: rows }, (_, row) => signal(row)),
    }));
  });
  const times = Array.from({ length: rows }, (_, row) => Date.UTC(2026, 2, 1, 10) + (row - side) * 1000);
  return { table: { times, series }, since: times[side], service: `s${culprit}` };
}
