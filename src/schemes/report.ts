// What can be said of a scheme: whether it is right, what it costs, and how it treats rounding errors.
import { countOperations } from '../paper/count.js';
import type { Dimensions } from '../paper/program.js';
import type { Row, Sides } from './circuit.js';
import { conventionsOf } from './conventions.js';
import { coefficientsOf, type Equation } from './proof/equations.js';
import { prove } from './proof/index.js';
import { holdsModulo2 } from './proof/modulo2.js';
import { approximate, formatRational, type Rational } from './proof/rational.js';
import type { Scheme } from './scheme.js';

/** What `verifyScheme` finds out about a scheme. */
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
  /** The additions that change the basis. They are not among `additions`. */
  readonly conversions: number;
  readonly negations: number;
  readonly scalings: number;
  /** It divides, so it cannot run on integers. */
  readonly fractions: boolean;
  /** The largest, over the entries k of C, of Σᵣ ‖uᵣ‖₁·‖vᵣ‖₁·|wₖᵣ|. Rounding errors grow with it. */
  readonly stability: number;
  /** What `readScheme` inferred about the file, such as a transposed C: a sentence for each. */
  readonly conventions: readonly string[];
}

const sizeOf = (value: Rational): number => Math.abs(approximate(value));
const norm = (row: Row): number => [...row.values()].reduce((total, value) => total + sizeOf(value), 0);

function stabilityOf({ u, v, w }: Sides): number {
  const weights = u.outputs.map((row, r) => norm(row) * norm(v.outputs[r]));
  return Math.max(
    ...w.outputs.map((row) => [...row].reduce((total, [r, value]) => total + weights[r] * sizeOf(value), 0)),
  );
}

function describeFailure(scheme: Scheme, sides: Sides, equation: Equation): string {
  const { inputs, outputs } = scheme;
  const names = [inputs[equation.a], inputs[sides.u.inputs + equation.b], outputs[equation.c]];
  const [a, b, c] = names.map((name) => conventionsOf.get(scheme)?.names.get(name) ?? name);
  const [found, wanted] = coefficientsOf(sides, equation);
  return `In ${c}, the coefficient of ${a}*${b} is ${formatRational(found)} and must be ${wanted}.`;
}

/** The additions of the steps that change the basis. */
export function countConversions(scheme: Scheme): number {
  if (!scheme.conversions) return 0;
  const marked = new Set(scheme.conversions);
  return countOperations({ ...scheme, steps: scheme.steps.filter(({ name }) => marked.has(name)) }).additions;
}

/**
 * Proves a scheme or names the first equation that fails. A valid scheme is frozen, and is from
 * then on accepted as `algorithm`.
 * @param scheme A result of `readScheme`, or a copy of one.
 * @returns Whether it is valid, with its counts of operations and its stability factor.
 * @throws `limit` if the proof would take too long.
 * @example
 * const { valid, rank, additions, failure } = verifyScheme(readScheme(text));
 */
export function verifyScheme(scheme: Scheme): Report {
  const { sides, failure } = prove(scheme);
  const { additions, negations, scalings, divisions } = countOperations(scheme);
  const conversions = countConversions(scheme);
  return {
    valid: !failure,
    ...(failure && { failure: describeFailure(scheme, sides, failure) }),
    onlyModulo2: failure !== undefined && holdsModulo2(sides),
    dimensions: scheme.dimensions,
    rank: sides.w.inputs,
    additions: additions - conversions,
    conversions,
    negations,
    scalings: scalings + divisions,
    fractions: divisions > 0,
    stability: stabilityOf(sides),
    conventions: [...(conventionsOf.get(scheme)?.notes ?? [])],
  };
}
