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

/** A signature for each shape, as overloads. The scalar's comes first. */
export type ForEachShape<Signatures extends Record<Shape, unknown>> = Signatures['scalar'] &
  Signatures['vector'] &
  Signatures['matrix'] &
  Signatures['quaternion'] &
  Signatures['transform'];

export type OneShape = 'Give them one shape. A scalar fits any.';

export type Last = Broadcast<'transform', NumberArray>;

/** The overload for a caller's own generic function, whose shape is not known yet. `Rest` names the later operands. */
type OfAnyShape<Rest extends unknown[]> = <S extends Shape, T extends NumberArray>(
  x: Expression<S, T>,
  ...rest: { [K in keyof Rest]: Broadcast<NoInfer<S>, T> }
) => Expression<S, T>;

/** The overload that explains a wrong call. Otherwise it stands for the one for transforms. */
export type Explained<Usual extends unknown[], T extends NumberArray = NumberArray> = <A extends unknown[]>(
  ...operands: WrongOperands<A, Usual, OneShape>
) => Expression<'transform', T>;

type WrongUnary<A extends unknown[], N extends NumberArray> = WrongOperands<A, [x: Operand<'scalar', N>], OneShape, N>;

export interface Unary<N extends NumberArray = NumberArray> {
  <S extends Shape, T extends N>(x: Expression<S, T>): Expression<S, T>;
  <T extends N = never>(x: Operand<'scalar', T>): Expression<'scalar', T>;
  // Twice, since TypeScript 5 prints all of up to three overloads.
  <A extends unknown[]>(...operands: WrongUnary<A, N>): Expression<'scalar', N>;
  <A extends unknown[]>(...operands: WrongUnary<A, N>): Expression<'scalar', N>;
}

export type Binary = ForEachShape<{
  [S in Shape]: <T extends NumberArray = never>(x: Broadcast<S, T>, y: Broadcast<S, T>) => Expression<S, T>;
}> &
  OfAnyShape<[y: unknown]> &
  Explained<[x: Last, y: Last]>;

export type Ternary = ForEachShape<{
  [S in Shape]: <T extends NumberArray = never>(
    x: Broadcast<S, T>,
    y: Broadcast<S, T>,
    z: Broadcast<S, T>,
  ) => Expression<S, T>;
}> &
  OfAnyShape<[y: unknown, z: unknown]> &
  Explained<[x: Last, y: Last, z: Last]>;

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
