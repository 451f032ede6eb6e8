// The limit at a tie is the derivative of a gradient, which has come back through all that follows the
// decomposition. Where the freedom of the vectors ends, that gradient is multiplied by something that vanishes at
// the tie, so its own derivative does not count. It passes through a mark there, at which the limit's walk stops.
import type { Builder } from '../../ir/builder.js';
import type { Atom, SimpleStep } from '../../paper/program.js';
import { call, ROUTINES, type Pair, type Routine } from '../../ir/composite.js';
import { freedomOf, PAIRS } from './freedom.js';

/** Its second operand. The first keeps it from being shared with an equal value that is not held. */
const HELD: Routine = {
  name: 'held',
  results: 1,
  expand: ([, value]) => [value],
  backward: ({ gradients }) => [0, ...gradients],
};

export class Holds {
  readonly #builder: Builder;
  /** For each pair of each decomposition, the gradients that its limit holds. */
  readonly #held = new Map<string, Set<Atom>>();
  /** For a step, those of the sets that its gradient joins. */
  readonly #joins = new Map<Atom, Set<Atom>[]>();
  readonly #unsettled = new Set<Atom>();

  /** `steps` are those that the gradient will go back through. */
  constructor(builder: Builder, steps: readonly SimpleStep[], roundoff: number) {
    this.#builder = builder;
    for (const step of steps.filter(({ value }) => ROUTINES.get(value[0])?.frame)) {
      const rest = builder.steps.slice(builder.steps.indexOf(step), builder.steps.indexOf(steps.at(-1)!) + 1);
      for (const pair of PAIRS) {
        const held = new Set<Atom>();
        this.#held.set(`${step.name} ${pair}`, held);
        const { settled, unsettled } = freedomOf(rest, pair, roundoff);
        for (const atom of settled) this.#joins.set(atom, [...(this.#joins.get(atom) ?? []), held]);
        for (const routine of unsettled) this.#unsettled.add(routine);
      }
    }
  }

  /** The gradient in `step`, marked if some limit holds it. */
  mark(step: Atom, gradient: Atom): Atom {
    const sets = this.#joins.get(step);
    if (!sets || typeof gradient === 'number') return gradient;
    const marked = this.#builder.bind(call(HELD, [this.#builder.steps.length, gradient])[0], 'f32');
    for (const held of sets) held.add(marked);
    return marked;
  }

  /** Whether an operand of this routine depends on the choice of vectors at some tie. */
  hasFreeOperand(routine: Atom): boolean {
    return this.#unsettled.has(routine);
  }

  heldFor(decomposition: Atom, pair: Pair): ReadonlySet<Atom> {
    return this.#held.get(`${decomposition} ${pair}`)!;
  }
}
