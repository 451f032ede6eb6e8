// The limit at a tie is the derivative of a gradient, which has come back through all that follows the
// decomposition. Where the freedom of the vectors ends, that gradient is multiplied by something that vanishes at
// the tie, so its own derivative does not count. It passes through a cutoff there, at which the limit's walk stops.
import { Builder } from '../../ir/builder.js';
import type { Composite, Instruction, Value } from '../../ir/instructions.js';
import { isInstruction } from '../../ir/operands.js';
import { call } from '../../ir/terms.js';
import { PAIRS, type Pair } from '../backward.js';
import { factorsOf } from '../rules.js';
import { freedomOf } from './freedom.js';

/** Its second operand. The first keeps it from being shared with an equal value that is not cut off. */
const CUTOFF: Composite = { name: 'tieCutoff', results: 1, expand: ([, value]) => [value] };

export class TieCutoffs {
  readonly #builder: Builder;
  /** For each pair of each decomposition, the gradients at which its limit stops. */
  readonly #cutoffs = new Map<string, Set<Value>>();
  /** For an instruction, those of the sets that its gradient joins. */
  readonly #joins = new Map<Value, Set<Value>[]>();
  readonly #unsettled = new Set<Value>();

  /** `path` has the instructions that the gradient will go back through. */
  constructor(builder: Builder, path: readonly Instruction[], roundoff: number) {
    this.#builder = builder;
    for (const decomposition of path) {
      if (decomposition.tag !== 'call' || !factorsOf(decomposition)) continue;
      const following = builder.instructions.slice(decomposition.id + 1, path.at(-1)!.id + 1);
      for (const pair of PAIRS) {
        const cutoffs = new Set<Value>();
        this.#cutoffs.set(`${decomposition.id} ${pair}`, cutoffs);
        const { settled, unsettled } = freedomOf(decomposition, following, pair, roundoff);
        for (const value of settled) this.#joins.set(value, [...(this.#joins.get(value) ?? []), cutoffs]);
        for (const value of unsettled) this.#unsettled.add(value);
      }
    }
  }

  /** The gradient in `value`, through a cutoff if some limit stops there. */
  mark(value: Value, gradient: Value): Value {
    const sets = this.#joins.get(value);
    if (!sets || !isInstruction(gradient)) return gradient;
    const marked = this.#builder.build(call(CUTOFF, [this.#builder.instructions.length, gradient])[0]);
    for (const cutoffs of sets) cutoffs.add(marked);
    return marked;
  }

  /** Whether an operand of this call depends on the choice of vectors at some tie. */
  hasFreeOperand(instruction: Instruction): boolean {
    return this.#unsettled.has(instruction);
  }

  cutoffsOf(decomposition: Instruction, pair: Pair): ReadonlySet<Value> {
    return this.#cutoffs.get(`${decomposition.id} ${pair}`)!;
  }
}
