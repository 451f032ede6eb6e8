// Greedy Vanilla and Greedy Potential, after Mårtensson and Stankovski Wagner. Count each pair of terms
// over all sums, up to a common factor, give the best pair a variable, and repeat until no pair occurs
// twice. A pair scores its count, plus α times the potential that is left after replacing it: the sum
// of (count − 1) over all pairs. Vanilla is α = 0.
import type { Circuit } from '../circuit.js';
import { fromIntegers, sequence, toIntegers, type IntegerRow } from './integers.js';
import { Pairs, type Pair } from './pairs.js';
import { scaleOutputs } from './scalings.js';

/** How many pairs are scored between two looks at the clock. */
const BETWEEN_CHECKS = 256;

/**
 * Ties go to the first pair for `seed` 0, and otherwise by a fixed sequence. `stop` is told the work since
 * its last call, in terms looked at. Once it says so, the rest of the sums stay as they are.
 */
export function greedy(
  { inputs, outputs }: Circuit,
  alpha: number,
  seed: number,
  stop: (work: number) => boolean,
): Circuit {
  const parts = outputs.map(toIntegers);
  const rows = parts.map(({ integers }) => integers);
  const pairs = new Pairs(inputs, rows);
  const stopped = (): boolean => stop(pairs.takeWork());
  for (let y = 0; y < inputs && !stopped(); y++) pairs.count(y);
  const fresh: IntegerRow[] = [];
  const next = sequence(seed);
  while (!stopped()) {
    let best: Pair | undefined;
    let bestScore = -Infinity;
    let scored = 0;
    for (const pair of pairs.repeated) {
      if (alpha && ++scored % BETWEEN_CHECKS === 0 && stopped()) break;
      const score = pair.count + (alpha && alpha * pairs.potentialChange(pair)) + (seed && next() / 100);
      if (score > bestScore + 1e-9) [best, bestScore] = [pair, score];
    }
    if (!best) break;
    fresh.push(pairs.replace(best));
  }
  const [sums, results] = [fresh, rows].map((all) => all.map((row) => fromIntegers(row)));
  return scaleOutputs(
    { inputs, fresh: sums, outputs: results },
    parts.map(({ factor }) => factor),
  );
}
