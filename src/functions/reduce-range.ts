// Reductions over a range, within one element.
import { fail } from '../errors.js';
import { toNode } from '../expression/arguments.js';
import { buildBody, OpenLoop, reductionOf } from '../expression/loops.js';
import type { Lower, Node } from '../expression/node.js';
import { chosenIteration } from '../ir/loops.js';
import { REDUCERS, type ReducerName } from '../ir/reducers.js';
import { scalarTypeOf } from '../ir/types.js';
import { SCHEDULER } from '../schedule/scheduler.js';

/** A public function that reduces. With `yields: 'index'` it gives the index of its result too. */
export interface Reduction {
  readonly name: string;
  readonly reducer: ReducerName;
  readonly yields: 'value' | 'index';
}

/** An operand that a function can reduce. Complex numbers have no order, and only scalars have one best index. */
export function toTerms({ name, reducer, yields }: Reduction, label: string, value: unknown): Node {
  const hint = 'entry, length or dot to rank it';
  const terms = toNode(label, value, yields === 'index' ? ['scalar'] : undefined, { vector: hint, matrix: hint });
  if (REDUCERS[reducer].prefers && terms.type === 'complex') {
    fail('type', `${name} has no meaning for complex numbers. Give it f32 or i32 or u32 data, such as abs(z).`);
  }
  return terms;
}

/** The value, and then the index if the reduction yields one. */
export function reduceRange(reduction: Reduction, range: unknown, body: unknown): Node[] {
  const { name, reducer, yields } = reduction;
  const loop = new OpenLoop(name, range, body, SCHEDULER);
  const terms = toTerms(
    reduction,
    `What the body of ${name} gives`,
    buildBody(() => (body as (k: Node) => unknown)(loop.counter)),
  );
  const value = loop.close([terms], reductionOf(reducer, terms));
  if (yields === 'value') return [value];
  const type = scalarTypeOf(terms.type);
  const lowerIndex: Lower = ([[counter], [entry]]) => [chosenIteration(reducer, counter, entry, type)];
  return [value, loop.close([terms], { shape: 'scalar', type: 'u32', lower: lowerIndex }, [type])];
}
