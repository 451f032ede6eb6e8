// Reduces each of the three sides alone, keeps the shortest circuit for each, and proves the result.
import { checkOptions, oneOf, show } from '../../check.js';
import { fail } from '../../errors.js';
import { range } from '../../integers.js';
import { assemble } from '../assemble.js';
import { additionsOf, tidy, transposeCircuit, type Circuit } from '../circuit.js';
import { expand } from '../expand.js';
import { verifyScheme, type Report } from '../report.js';
import type { Scheme } from '../scheme.js';
import { settleSigns } from '../signs.js';
import { exactSearch } from './exact.js';
import { greedy } from './greedy.js';

const METHODS = ['vanilla', 'potential', 'exact'] as const;
const SIDES = ['u', 'v', 'w'] as const;
type Method = (typeof METHODS)[number];
type Side = (typeof SIDES)[number];

export interface ReduceOptions {
  /** Default: all three, and the best for each side. */
  method?: Method;
  /** The time budget. Default 30. The result is the same on every run that ends within it. */
  seconds?: number;
  /** Called after each method on each side, with the fewest additions for that side so far. */
  onProgress?: (progress: { side: Side; method: Method; additions: number }) => void;
}

export interface Reduction extends Report {
  /** Proven, and ready to pass as `algorithm`. */
  readonly scheme: Scheme;
  /** The additions of each side and the method that found them. Absent if the input's own program was kept. */
  readonly sides?: Readonly<Record<Side, { additions: number; method: Method | 'none' }>>;
  /** The budget ran out, so more time may give fewer additions. */
  readonly timedOut: boolean;
}

const ALPHAS = [0, 0.1, 0.2, 0.3, 0.4, 0.5];

/** How many ways of breaking ties each greedy method tries. */
const TIE_BREAKS = 8;

/** The circuits that a method finds. `toBeat` is the best count so far. */
function* attempts(method: Method, plain: Circuit, toBeat: number, timeIsUp: () => boolean): Generator<Circuit> {
  if (method !== 'exact') {
    for (const seed of range(TIE_BREAKS))
      for (const alpha of method === 'vanilla' ? [0] : ALPHAS) yield greedy(plain, alpha, seed, timeIsUp);
    return;
  }
  // The search suits many short sums of few inputs. W is the opposite, so its transpose is solved,
  // and turning that round costs as many additions as there are more inputs than outputs.
  const turning = plain.inputs - plain.outputs.length;
  const found =
    turning > 0
      ? exactSearch(transposeCircuit(plain), toBeat - turning, timeIsUp)
      : exactSearch(plain, toBeat, timeIsUp);
  if (found) yield turning > 0 ? transposeCircuit(found) : found;
}

/**
 * The same products with fewer additions.
 * @example
 * const { scheme, additions } = reduceScheme(readScheme(text));
 */
export function reduceScheme(input: Scheme, options: ReduceOptions = {}): Reduction {
  checkOptions(options, ['method', 'seconds', 'onProgress']);
  const { seconds = 30, onProgress } = options;
  if (typeof seconds !== 'number' || !(seconds > 0))
    fail('option', `seconds is ${show(seconds)}. Use a number above 0.`);
  const methods = options.method === undefined ? METHODS : [oneOf('method', options.method, METHODS)];
  const before = verifyScheme(input);
  if (!before.valid)
    fail(
      'scheme',
      `The scheme is ${before.onlyModulo2 ? 'right only modulo 2' : 'wrong'}, so it is not reduced. ${before.failure}`,
    );

  const plain = expand(input);
  const best = SIDES.map((side) => ({
    circuit: plain[side],
    additions: additionsOf(plain[side]),
    method: 'none' as Method | 'none',
  }));
  const end = performance.now() + 1000 * seconds;
  let timedOut = false;
  // Cheap methods come first on all sides, and the sides share what time is left.
  for (const method of methods) {
    SIDES.forEach((side, k) => {
      const deadline = performance.now() + (end - performance.now()) / (SIDES.length - k);
      const timeIsUp = (): boolean => performance.now() > deadline && (timedOut = true);
      for (const found of attempts(method, plain[side], best[k].additions, timeIsUp)) {
        const circuit = tidy(found);
        if (additionsOf(circuit) < best[k].additions) best[k] = { circuit, additions: additionsOf(circuit), method };
        if (timeIsUp()) break;
      }
      onProgress?.({ side, method, additions: best[k].additions });
    });
  }

  const [u, v, w] = best.map(({ circuit }) => circuit);
  const scheme = assemble(settleSigns({ dimensions: plain.dimensions, u, v, w }));
  const after = verifyScheme(scheme);
  if (!after.valid) fail('scheme', `The reduced program failed its proof. Please report this. ${after.failure}`);
  if (!options.method && before.additions < after.additions) return { ...before, scheme: input, timedOut };
  const sides = Object.fromEntries(best.map(({ additions, method }, k) => [SIDES[k], { additions, method }]));
  return { ...after, scheme, sides: sides as Reduction['sides'], timedOut };
}
