// What the functions that work entry by entry share: their types, and the broadcasting of a scalar.
import type { NumberArray } from '../data/arrays.js';
import { ENTRIES, type Shape } from '../data/layouts.js';
import { range } from '../integers.js';
import type { Term, Value } from '../ir/instructions.js';
import { toNode } from './arguments.js';
import { operation, type OperationOptions } from './build.js';
import type { Expression, Operand } from './expression.js';
import type { WrongOperands } from './mistakes.js';
import type { Lower, Lowering, Node } from './node.js';

/** A value of shape `S`, or a scalar that stands for each of its entries. */
export type Broadcast<S extends Shape, T extends NumberArray> = Expression<S, T> | Operand<'scalar', T>;

export type OneShape = 'Give them one shape. A scalar fits any.';

export type Last = Broadcast<'transform', NumberArray>;

export type WrongUnary<A extends unknown[], N extends NumberArray> = WrongOperands<
  A,
  [x: Operand<'scalar', N>],
  OneShape,
  N
>;

/** The arguments as nodes, each a scalar or of the one other shape among them. */
export function broadcastOperands(name: string, values: readonly unknown[]): Node[] {
  const label = (k: number): string => `Operand ${k + 1} of ${name}`;
  const nodes = values.map((value, k) => toNode(label(k), value));
  const shape = shapeOf(nodes);
  return nodes.map((operand, k) => toNode(label(k), operand, [shape, 'scalar']));
}

const shapeOf = (nodes: readonly Node[]): Shape => nodes.find(({ shape }) => shape !== 'scalar')?.shape ?? 'scalar';

/** The node whose k-th entry is `each` of the operands' k-th entries. Its type is that of the function's signature. */
export function entrywise(
  name: string,
  operands: readonly Node[],
  each: (entries: Value[], lowering: Lowering) => Term,
  options?: OperationOptions,
): never {
  const shape = shapeOf(operands);
  const lower: Lower = (all, lowering) =>
    range(ENTRIES[shape]).map((k) =>
      each(
        all.map((entries) => entries[k] ?? entries[0]),
        lowering,
      ),
    );
  return operation(name, shape, operands, lower, options) as never;
}

/** A function that is the same function of terms for each entry. */
export const ofEachEntry = (
  name: string,
  each: (...entries: Term[]) => Term,
  values: unknown[],
  domain?: OperationOptions['domain'],
): never => entrywise(name, broadcastOperands(name, values), (entries) => each(...entries), { domain, ordered: true });
