// The gradients that have reached each value, in a walk backwards.
//
// A gradient travels with the condition under which it counts, which a select narrows. It is zeroed by that condition
// only where it meets another, and never multiplied by zero, so an infinite or NaN derivative on a side that is not
// taken goes nowhere. Where it comes out of a loop, to a value that does not depend on the counter, it is summed over
// the iterations, or taken from the iteration that an extreme chose.
import { postOrder } from '../graph.js';
import { Builder } from '../ir/builder.js';
import type { InstructionOf, Term, Value } from '../ir/instructions.js';
import { inChosenIteration, inEveryIteration, isInside, reduceOver } from '../ir/loops.js';
import { isInstruction } from '../ir/operands.js';
import * as OPS from '../ir/operations.js';
import { operandsIf } from '../ir/simplify.js';
import { and, ifElse, not, or, sum, sumOf } from '../ir/terms.js';

/** The gradients in several values, which count only where `condition` holds. */
export interface Adjoint {
  /**
   * The counters of the loops that they have entered, from the outside in. They are those of one iteration of each. Where
   * only the iteration that an extreme chooses will count, that extreme stands in the place of its counter.
   */
  readonly counters: readonly Value[];
  readonly condition: Value;
  readonly gradients: Value[];
}

/** What has reached a value within one nest of loops: the sum of its gradients under each condition. */
interface Contributions {
  readonly counters: readonly Value[];
  readonly byCondition: Map<Value, Value>;
}

const isExtreme = (loop: Value): loop is InstructionOf<'reduce'> => isInstruction(loop) && loop.tag === 'reduce';

const counterOf = (loop: Value): Value => (isExtreme(loop) ? loop.counter : loop);

const keyOf = (counters: readonly Value[]): string => counters.map((loop) => isInstruction(loop) && loop.id).join();

/** A condition outside the loop of `counter` that holds wherever `condition` holds in some iteration. */
function necessaryOutside(builder: Builder, condition: Value, counter: Value): Value {
  const partsOf = (value: Value): Value[] =>
    isInside(value, counter) ? [...operandsIf(OPS.and, value), ...operandsIf(OPS.or, value)].map((part) => part!) : [];
  const outside = new Map<Value, Value>();
  for (const value of postOrder([condition], partsOf)) {
    const [x, y] = partsOf(value).map((part) => outside.get(part)!);
    const join = operandsIf(OPS.and, value).length ? and : or;
    outside.set(value, x === undefined ? isInside(value, counter) || value : builder.build(join(x, y)));
  }
  return outside.get(condition)!;
}

export class Adjoints {
  readonly #builder: Builder;
  readonly #contributions = new Map<Value, Map<string, Contributions>>();

  constructor(builder: Builder) {
    this.#builder = builder;
  }

  add(to: Value, gradient: Term, condition: Term, counters: readonly Value[]): void {
    const builder = this.#builder;
    const byNest = this.#contributions.get(to) ?? new Map<string, Contributions>();
    const nest = byNest.get(keyOf(counters)) ?? { counters, byCondition: new Map<Value, Value>() };
    this.#contributions.set(to, byNest.set(keyOf(counters), nest));
    const key = builder.build(condition);
    nest.byCondition.set(key, builder.build(sum(nest.byCondition.get(key) ?? 0, gradient)));
  }

  /** Removes the gradients in some results of one instruction, and gives them for each nest of loops that it is inside. */
  take(values: readonly Value[]): Adjoint[] {
    const adjoints: Adjoint[] = [];
    for (let counters = this.#deepestNest(values); counters; counters = this.#deepestNest(values)) {
      const adjoint = this.#takeWithin(values, counters);
      const counter = counters.at(-1);
      if (adjoint.condition === false) continue;
      if (counter === undefined || values.some((value) => isInside(value, counterOf(counter)))) adjoints.push(adjoint);
      else this.#leaveLoop(values, adjoint, counter);
    }
    return adjoints;
  }

  #leaveLoop(values: readonly Value[], { counters, condition, gradients }: Adjoint, loop: Value): void {
    const [builder, counter] = [this.#builder, counterOf(loop)];
    const varies = isInside(condition, counter);
    const inSomeIteration =
      varies && isExtreme(loop)
        ? inChosenIteration(loop, condition, 'bool')
        : not(inEveryIteration(builder, counter, builder.build(not(condition))));
    // Where the gradient never entered the loop, that is known without the loop, which may be overrun.
    const ever = varies ? and(necessaryOutside(builder, condition, counter), inSomeIteration) : inSomeIteration;
    const totalOf = (gradient: Value): Term =>
      isExtreme(loop) && gradient !== 0
        ? inChosenIteration(loop, gradient, 'f32')
        : reduceOver('sum', counter, varies ? builder.build(ifElse(condition, gradient, 0)) : gradient, 'f32');
    gradients.forEach((gradient, k) => this.add(values[k], totalOf(gradient), ever, counters.slice(0, -1)));
  }

  /** The deepest comes first, since it may add to the others. */
  #deepestNest(values: readonly Value[]): readonly Value[] | undefined {
    const nests = values.flatMap((value) => [...(this.#contributions.get(value)?.values() ?? [])]);
    return nests.map(({ counters }) => counters).toSorted((x, y) => y.length - x.length)[0];
  }

  /** Removes what has arrived within these loops, and gives it under one condition. */
  #takeWithin(values: readonly Value[], counters: readonly Value[]): Adjoint {
    const [builder, key] = [this.#builder, keyOf(counters)];
    const all = values.map((value) =>
      [...(this.#contributions.get(value)?.get(key)?.byCondition ?? [])].filter(([, gradient]) => gradient !== 0),
    );
    for (const value of values) this.#contributions.get(value)?.delete(key);
    const condition = all.flat().reduce<Value>((any, [next]) => builder.build(or(any, next)), false);
    const masked = ([counts, gradient]: [Value, Value]): Term =>
      counts === condition ? gradient : ifElse(counts, gradient, 0);
    return { counters, condition, gradients: all.map((each) => builder.build(sumOf(each.map(masked)))) };
  }
}
