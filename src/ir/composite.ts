// A routine is a step with several results, such as a matrix product or an SVD. It stays whole while that
// helps: a gradient uses its own rule and not the derivative of its approximations, and the GPU gives a
// product the context's algorithm. Then `expandRoutines` writes it out as primitives.
import { range } from '../integers.js';
import { Builder } from './builder.js';
import type { Atom, SimpleProgram, SimpleStep, Term } from '../paper/program.js';

/** What the rule for a routine's gradient is given. */
export interface Backward {
  readonly operands: Atom[];
  readonly results: Term[];
  /** The gradient in each result. It is the constant 0 for one that is not used. */
  readonly gradients: Term[];
  readonly roundoff: number;
  /** What this rule gives will cancel at a tie of a decomposition before it, so each entry must be accurate by itself. */
  readonly cancels?: boolean;
  /** How a term that is made of `gradients` behaves near a tie. A rule that is run for this purpose lacks it. */
  nearTie?(term: Term, pair: Pair): NearTie;
}

/** Two of a decomposition's three values. */
export type Pair = readonly [number, number];

export interface NearTie {
  /** The derivative in each of the two values, as far as it does not vanish at the tie. */
  readonly slopes: Term[];
  /** The largest amount that was rounded on the way to the term. */
  readonly noise: Term;
}

/** Where the values of a decomposition begin among its results, and where each matrix of vectors does. */
export interface Frame {
  readonly values: number;
  readonly vectors: readonly number[];
}

export interface Routine {
  readonly name: string;
  readonly results: number;
  readonly frame?: Frame;
  /** The results as primitives. `roundoff` is 2⁻²⁴ for f32 and 2⁻⁵³ for f64. */
  expand(operands: Atom[], roundoff: number): Term[];
  /** The gradient in each operand. That of the product is in derivatives.ts. */
  backward?(step: Backward): Term[];
}

/** A routine is entered at its first use, so that an app ships only those that it uses. */
export const ROUTINES = new Map<string, Routine>();

export const partsOf = (step: Term, count: number): Term[] => range(count).map((k) => ['part', step, k]);

export function call(routine: Routine, operands: readonly Term[]): Term[] {
  ROUTINES.set(routine.name, routine);
  return partsOf([routine.name, ...operands], routine.results);
}

/** Writes out each routine for which `wanted` holds, given the step with its operands as now known. */
export function expandRoutines(
  { inputs, steps, outputs }: SimpleProgram,
  roundoff: number,
  wanted: (step: SimpleStep) => boolean,
): SimpleProgram {
  const builder = new Builder();
  const renamed = new Map<Atom, Atom>();
  const expanded = new Map<Atom, Atom[]>();
  const rename = (atom: Atom): Atom => renamed.get(atom) ?? atom;
  for (const { name, value, kind } of steps) {
    const [operator, ...given] = value;
    const operands = given.map(rename);
    const routine = ROUTINES.get(operator);
    if (routine && wanted({ name, kind, value: [operator, ...operands] })) {
      expanded.set(
        name,
        routine.expand(operands, roundoff).map((term) => builder.bind(term, kind)),
      );
    } else {
      const part = operator === 'part' ? expanded.get(given[0])?.[given[1] as number] : undefined;
      renamed.set(name, part ?? builder.bind([operator, ...operands], kind));
    }
  }
  return { inputs, steps: builder.steps, outputs: outputs.map(rename) };
}
