// Loops, as a formula is lowered to them. `['turn', height, from, to]` is the counter of a loop, and a step is
// inside that loop just if it depends on the counter. A closing step, such as `['sum', turn, value]`, ends that
// dependence. So the program stays one list, which every pass folds, shares and prunes as before, and whatever
// does not depend on a loop is outside it. `nest.ts` then gives each loop its own program, for the back ends.
//
// A loop is higher than all those in its body. Loops of one height and range share their counter, and so their steps.
import { lessThan, and } from '../math/algebra.js';
import type { Builder } from './builder.js';
import type { Atom, NumberType, SimpleStep, Term } from '../paper/program.js';

/** The most turns that all the loops of one element may take together. */
export const MAX_ITERATIONS = 2 ** 22;

/** The index of no element. */
export const NO_INDEX = 2 ** 32 - 1;

/**
 * Each takes a turn and a value. `every` is of a condition, and an index has the kind of its value. A `fold` takes
 * a turn and, for each of its results, the step `['state', turn, k]`, its first value and its next.
 */
const CLOSING = ['sum', 'minimum', 'maximum', 'argmin', 'argmax', 'every', 'fold'];

export const isClosing = (operator: string): boolean => CLOSING.includes(operator);

/** The least and the greatest value of a kind. */
export const extremesOf = (kind: NumberType): readonly [number, number] =>
  kind === 'u32' ? [0, NO_INDEX] : kind === 'i32' ? [-(2 ** 31), 2 ** 31 - 1] : [-Infinity, Infinity];

/** What stands for a result that could not be computed. */
export const invalidOf = (kind: NumberType): number => (kind === 'u32' ? NO_INDEX : kind === 'i32' ? -(2 ** 31) : NaN);

/** The condition that `value` takes the place of `best`. Of equals the first stays, and so does the first NaN. */
export function improves(isLeast: boolean, value: Term, best: Term, kind: NumberType): Term {
  const [x, y] = isLeast ? [value, best] : [best, value];
  return kind === 'f32'
    ? ['or', lessThan(x, y), and(['not', ['==', value, value]], ['==', best, best])]
    : lessThan(x, y);
}

/** The steps of a program by name, and the loops that each is inside. It follows a list that is still growing. */
export class Loops {
  readonly #steps: readonly SimpleStep[];
  readonly #known = new Map<Atom, { step: SimpleStep; turns: readonly Atom[] }>();

  constructor(steps: readonly SimpleStep[]) {
    this.#steps = steps;
  }

  stepOf(atom: Atom): SimpleStep | undefined {
    while (this.#known.size < this.#steps.length) this.#enter(this.#steps[this.#known.size]);
    return this.#known.get(atom)?.step;
  }

  isInside(atom: Atom, turn: Atom): boolean {
    return Boolean(this.stepOf(atom)) && this.#known.get(atom)!.turns.includes(turn);
  }

  boundsOf(turn: Atom): [from: Atom, to: Atom] {
    const [, , from, to] = this.stepOf(turn)!.value;
    return [from, to];
  }

  #enter(step: SimpleStep): void {
    const [operator, ...operands] = step.value;
    const turns = new Set(operands.flatMap((atom) => this.#known.get(atom)?.turns ?? []));
    if (operator === 'turn') turns.add(step.name);
    if (isClosing(operator)) turns.delete(operands[0]);
    this.#known.set(step.name, { step, turns: [...turns] });
  }
}

const loopsByBuilder = new WeakMap<Builder, Loops>();

export function loopsOf(builder: Builder): Loops {
  if (!loopsByBuilder.has(builder)) loopsByBuilder.set(builder, new Loops(builder.steps));
  return loopsByBuilder.get(builder)!;
}

export const summed = (turn: Atom, value: Atom): Term => (value === 0 ? 0 : ['sum', turn, value]);

/** The condition that `condition` holds at every turn. What the bounds alone decide is not tested at each. */
export function atEveryTurn(builder: Builder, turn: Atom, condition: Atom): Atom {
  const loops = loopsOf(builder);
  const [from, to] = loops.boundsOf(turn);
  const unlessEmpty = (term: Term): Atom => builder.bind(['or', ['not', lessThan(from, to)], term], 'u32');
  if (!loops.isInside(condition, turn)) return unlessEmpty(condition);
  const [operator, x, y] = loops.stepOf(condition)!.value;
  if (operator === '<' && x === turn && !loops.isInside(y, turn)) return unlessEmpty(['not', lessThan(y, to)]);
  if (operator === 'and') return builder.bind(and(atEveryTurn(builder, turn, x), atEveryTurn(builder, turn, y)), 'u32');
  return builder.bind(['every', turn, condition], 'u32');
}
