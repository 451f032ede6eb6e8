// What can be said of a scheme: whether it is right, what it costs, and how it treats rounding errors.
import { countOperations } from '../program/count.js';
import type { Dimensions } from '../program/program.js';
import { markProven } from '../program/proven.js';
import type { Rational } from '../program/rational.js';
import { mismatches } from '../program/verify.js';
import type { Row, Sides } from './circuit.js';
import { expand } from './expand.js';
import type { Scheme } from './scheme.js';

export interface Report {
  /** It is the matrix product, exactly, over the rationals. */
  readonly valid: boolean;
  /** It is not valid, but it is the product modulo 2. */
  readonly onlyModulo2: boolean;
  /** If it is not valid: the first equation that fails. */
  readonly failure?: string;
  readonly dimensions: Dimensions;
  readonly rank: number;
  /** As the program is written. A subtraction is an addition; a constant factor or divisor is a scaling. */
  readonly additions: number;
  readonly negations: number;
  readonly scalings: number;
  /** It divides, so it cannot run on integers. */
  readonly fractions: boolean;
  /** The largest, over the entries k of C, of Σᵣ ‖uᵣ‖₁·‖vᵣ‖₁·|wₖᵣ|. Rounding errors grow with it. */
  readonly stability: number;
}

const sizeOf = ([top, bottom]: Rational): number => Math.abs(Number(top) / Number(bottom));
const norm = (row: Row): number => [...row.values()].reduce((total, value) => total + sizeOf(value), 0);

function stabilityOf({ u, v, w }: Sides): number {
  const weights = u.outputs.map((row, r) => norm(row) * norm(v.outputs[r]));
  return Math.max(
    ...w.outputs.map((row) => [...row].reduce((total, [r, value]) => total + weights[r] * sizeOf(value), 0)),
  );
}

/** How many equations fail, how many of them fail modulo 2 as well, and the first. */
export function countFailures(scheme: Scheme): { all: number; odd: number; first?: string } {
  const failures: ReturnType<typeof countFailures> = { all: 0, odd: 0 };
  for (const { excess, message } of mismatches(scheme, scheme.dimensions)) {
    failures.first ??= message;
    failures.all++;
    if (excess[0] % 2n) failures.odd++;
  }
  return failures;
}

/**
 * Proves a scheme or names the first equation that fails. A valid scheme is frozen, and is from
 * then on accepted as `algorithm`.
 * @example
 * const { valid, rank, additions, failure } = verifyScheme(readScheme(text));
 */
export function verifyScheme(scheme: Scheme): Report {
  const sides = expand(scheme);
  const { all, odd, first } = countFailures(scheme);
  if (!all) markProven(scheme);
  const { additions, negations, scalings, divisions } = countOperations(scheme);
  // A half has no meaning modulo 2.
  const halves = [sides.u, sides.v, sides.w].some(({ outputs }) =>
    outputs.some((row) => [...row.values()].some(([, bottom]) => bottom % 2n === 0n)),
  );
  return {
    valid: !all,
    onlyModulo2: all > 0 && !odd && !halves,
    ...(first && { failure: first }),
    dimensions: scheme.dimensions,
    rank: sides.w.inputs,
    additions,
    negations,
    scalings: scalings + divisions,
    fractions: divisions > 0,
    stability: stabilityOf(sides),
  };
}
