// Reduces each of the three sides alone, anneals the shortest circuits of the three together, and proves the result.
import { checkOptions, oneOf, show } from '../../check.js';
import { fail } from '../../errors.js';
import { assembleSettled } from '../assemble.js';
import { additionsOf, identityCircuit, tidy, transposeCircuit, type Circuit, type Sides } from '../circuit.js';
import { withoutBasis } from '../conversions.js';
import { prove } from '../proof/index.js';
import { verifyScheme, type Report } from '../report.js';
import type { Scheme } from '../scheme.js';
import { anneal } from './anneal.js';
import { changeBasis } from './basis.js';
import { Budget } from './budget.js';
import { METHODS, Shortest, type Finder, type Method } from './methods.js';
import { placements, scalingsOf, shareScalings } from './scalings.js';

const SIDES = ['u', 'v', 'w'] as const;
type Side = (typeof SIDES)[number];

/** The options of `reduceScheme`. */
export interface ReduceOptions {
  /** Default: the best of the first three for each side, and then `'anneal'`, which alone starts from `'vanilla'`. */
  method?: Method;
  /** Also look for bases of A, B and C in which the scheme is shorter. `additions` then leaves out the `conversions`. */
  basis?: boolean;
  /** The time budget. Default 30. The result is the same on every run that ends within it. */
  seconds?: number;
  /** Called after each method on each side, with the fewest additions for that side so far. */
  onProgress?: (progress: { side: Side; method: Method; additions: number }) => void;
}

/** What `reduceScheme` gives: the shorter scheme, and its report. */
export interface Reduction extends Report {
  /** Proven, and ready to pass as `algorithm`. */
  readonly scheme: Scheme;
  /** The additions of each side and the method that found them. Absent if the input's own program was kept. */
  readonly sides?: Readonly<Record<Side, { additions: number; method: Finder }>>;
  /** The budget ran out, so more time may give fewer additions. */
  readonly timedOut: boolean;
}

/** A side in one basis. */
interface Candidate {
  readonly core: Shortest;
  readonly conversion?: Shortest;
}

/** Building and proving the result takes up to this many times as long as the proof of the input. */
const CLOSING_PROOFS = 4;

/** What a greedy method may do on a side before the annealing, which makes better use of the time on a large one. */
const GREEDY_WORK = 4e6;

/** The basis of C is that of the inputs of W's transpose. */
function inOtherBasis(plain: Sides, side: Side, timeIsUp: () => boolean): Candidate[] {
  if (timeIsUp()) return [];
  const turn = side === 'w' ? transposeCircuit : (circuit: Circuit): Circuit => circuit;
  const split = changeBasis(turn(plain[side]), timeIsUp);
  const core = new Shortest(turn(split.core), 'basis');
  if (split.reduced) core.offer(turn(split.reduced), 'basis');
  return [{ core, conversion: new Shortest(turn(split.conversion)) }];
}

/** Of equals, the first, which has no conversion. */
const shortestOf = (candidates: readonly Candidate[]): Candidate =>
  candidates.reduce((best, next) => (next.core.additions < best.core.additions ? next : best));

/** Between sides as they run, and sides with an output for each product. Multiples are shared first, to stay so. */
const turnThird = (sides: readonly Circuit[]): Circuit[] =>
  sides.with(2, tidy(transposeCircuit(shareScalings(sides[2]))));

/** The sides after `improve` has had them with an output for each product. */
function byProduct(
  sides: readonly Circuit[],
  improve: (turned: readonly Circuit[]) => readonly Circuit[],
): readonly Circuit[] {
  const turned = turnThird(sides);
  const improved = improve(turned);
  return improved === turned ? sides : turnThird(improved);
}

function fewestScalings(sides: readonly Circuit[]): readonly Circuit[] {
  const all = placements(sides);
  const counts = all.map((placed) => placed.reduce((total, side) => total + scalingsOf(side), 0));
  return all[counts.indexOf(Math.min(...counts))];
}

function build(plain: Sides, cores: readonly Circuit[], chosen: readonly Candidate[]): Scheme {
  const { dimensions } = plain;
  const [u, v, w] = cores.map(shareScalings);
  const sizes = [u.inputs, v.inputs, w.outputs.length];
  const conversions = chosen.map(({ conversion }, k) => conversion?.circuit ?? identityCircuit(sizes[k]));
  return assembleSettled(
    { dimensions, u, v, w },
    chosen.some(({ conversion }) => conversion) ? conversions : undefined,
  );
}

/**
 * The same products, up to constant factors, with fewer additions and scalings.
 * @param input A valid scheme.
 * @param options The method and the time budget.
 * @returns The shorter `scheme`, with its report.
 * @throws `scheme` if the input is not valid, and `option` for an unknown option.
 * @example
 * const { scheme, additions } = reduceScheme(readScheme(text));
 */
export function reduceScheme(input: Scheme, options: ReduceOptions = {}): Reduction {
  const start = performance.now();
  checkOptions(options, ['method', 'basis', 'seconds', 'onProgress']);
  const { basis = false, seconds = 30, onProgress } = options;
  oneOf('basis', basis, [true, false]);
  if (typeof seconds !== 'number' || !(seconds > 0))
    fail('option', `seconds is ${show(seconds)}. Use a number above 0.`);
  const only = options.method === undefined ? undefined : oneOf('method', options.method, METHODS);
  const anneals = !only || only === 'anneal';
  const builders = only ? [only === 'anneal' ? 'vanilla' : only] : METHODS.filter((method) => method !== 'anneal');
  const before = verifyScheme(input);
  if (!before.valid)
    fail(
      'scheme',
      `The scheme is ${before.onlyModulo2 ? 'right only modulo 2' : 'wrong'}, so it is not reduced. ${before.failure}`,
    );

  const { sides: plain, milliseconds } = prove(input);
  const budget = new Budget(1000 * seconds - (performance.now() - start) - CLOSING_PROOFS * milliseconds);
  const candidates = SIDES.map((side, k): Candidate[] => [
    { core: new Shortest(plain[side]) },
    ...(basis ? inOtherBasis(plain, side, budget.share(2 * SIDES.length - k)) : []),
  ]);
  // Cheap methods come first on all sides, and the circuits share what time is left. After the first
  // method, which gives the annealing its start, each leaves half of that time.
  const circuits = candidates.map((all) =>
    all.flatMap(({ core, conversion }) => (conversion ? [conversion, core] : core)),
  );
  for (const method of builders) {
    let left = circuits.flat().length * (method === builders[0] ? 1 : 2);
    SIDES.forEach((side, k) => {
      for (const shortest of circuits[k])
        shortest.attempt(method, budget.share(left--), anneals ? GREEDY_WORK : Infinity);
      onProgress?.({ side, method, additions: shortestOf(candidates[k]).core.additions });
    });
  }

  const chosen = candidates.map(shortestOf);
  let cores: readonly Circuit[] = chosen.map(({ core }) => core.circuit);
  const timeIsUp = budget.share(1);
  if (anneals && !timeIsUp()) cores = byProduct(cores, (turned) => anneal(turned, timeIsUp));
  if (cores.some(scalingsOf)) cores = byProduct(cores, fewestScalings);
  const found = cores.map(additionsOf).map((additions, k) => {
    const { core } = chosen[k];
    return { additions, method: anneals && additions !== core.additions ? 'anneal' : core.method };
  });
  if (anneals) found.forEach(({ additions }, k) => onProgress?.({ side: SIDES[k], method: 'anneal', additions }));

  const { timedOut } = budget;
  const { conventions } = before;
  const additions = found.reduce((total, side) => total + side.additions, 0);
  // Without `basis`, the input's conversions are additions like any other.
  const additionsBefore = before.additions + (basis ? 0 : before.conversions);
  const idle = timedOut && found.every(({ method }) => method === 'none');
  const scalings = cores.reduce((total, core) => total + scalingsOf(core), 0);
  if (
    only
      ? idle && additionsBefore === additions
      : additionsBefore < additions + Number(idle || before.scalings < scalings)
  ) {
    const scheme = basis ? input : withoutBasis(input);
    return { ...(scheme === input ? before : verifyScheme(scheme)), conventions, scheme, timedOut };
  }
  const scheme = build(plain, cores, chosen);
  const after = verifyScheme(scheme);
  if (!after.valid) fail('scheme', `The reduced program failed its proof. Please report this. ${after.failure}`);
  const sides = Object.fromEntries(found.map((side, k) => [SIDES[k], side]));
  return { ...after, conventions, scheme, sides: sides as Reduction['sides'], timedOut };
}
