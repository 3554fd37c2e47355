import { distance } from "fastest-levenshtein";

/** The candidates that `word` most likely meant, best first. */
export function nearest(word: string, candidates: Iterable<string>, most = 1): string[] {
  const wanted = word.toLowerCase();
  const cost = (candidate: string): number => {
    const name = candidate.toLowerCase();
    const edits = distance(wanted, name) / Math.max(wanted.length, name.length);
    return name.includes(wanted) || wanted.includes(name) ? edits / 2 : edits;
  };
  return [...candidates]
    .map((candidate) => ({ candidate, cost: cost(candidate) }))
    .filter(({ cost }) => cost <= 0.55)
    .sort((a, b) => a.cost - b.cost)
    .slice(0, most)
    .map(({ candidate }) => candidate);
}

/** The second half of an "unknown X" message. */
export function suggest(word: string, candidates: string[]): string {
  const [best] = nearest(word, candidates);
  if (best) return `Did you mean "${best}"?`;
  return candidates.length ? `Use one of: ${candidates.slice(0, 30).join(", ")}.` : "None is defined.";
}
