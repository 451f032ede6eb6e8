// A formula is a function from named expressions to results, which also knows the shapes of its inputs.
import { oneOf, show } from '../check.js';
import type { NumberArray } from '../data/arrays.js';
import { ENTRIES, type Shape } from '../data/layouts.js';
import { fail } from '../errors.js';
import { bindArrays, type GivenOptions, type Holding } from './compute.js';
import { checkInputNames, type Results, type Shapes } from './named.js';
import { isRecord, node, toNode, type Expression, type Node, type Operand } from './node.js';
import type { NumbersIn } from './numbers.js';

/** A body is typed for floats. Its results are integers if all its data is, and constants if it has none. */
type NumbersFor<T> = [Extract<T, Float32Array>] extends [never] ? T : Float32Array;

type Typed<R, T> = R extends number
  ? Expression<'scalar', never>
  : R extends Expression<infer S>
    ? Expression<S, Extract<T, NumberArray>>
    : { [Name in keyof R]: Typed<R[Name], T> };

/** An input as a body sees it. */
export interface Input<S extends Shape> extends Expression<S, Float32Array> {
  /** The number of its elements, if it is a batch or an array. */
  // oxlint-disable-next-line no-explicit-any -- optional, so that `F = mul(F, F)` compiles, yet read with no check
  readonly count?: any;
}

export interface Formula<I extends Shapes = Shapes, R extends Results = Results> {
  /** The results for these batches, expressions or numbers. */
  <A extends { readonly [Name in keyof I]: Operand<I[Name]> }>(inputs: A): Typed<R, NumbersFor<NumbersIn<A[keyof A]>>>;
  readonly inputs: I;
  /** For the type checker only. */
  readonly results?: R;
}

export interface CheckedFormula {
  (inputs: unknown): unknown;
  readonly inputs: Shapes;
  /** Its program over arrays, and what gives the results once that has run. */
  withArrays(arrays: unknown, options: GivenOptions, holding: Holding): ReturnType<typeof bindArrays>;
}

/** Each input is a variable of its own, so that a gradient by it leaves out other inputs that share its value. */
const ownNode = (given: Node): Node & Pick<Input<Shape>, 'count'> => ({
  ...node(given.name, given.shape, [given], ([entries]) => entries),
  view: given.view,
  count: given.view?.count,
  unwrapped: given.unwrapped,
});

/**
 * A formula over named inputs. Call it for a job's expressions, or pass it to `ctx.compute`, `computeCpu` or
 * `generateFunction`.
 * @example
 * const strain = formula({ F: 'matrix' }, ({ F }) => mul(0.5, sub(mul(transpose(F), F), identity)));
 */
export function formula<const I extends Shapes, R extends Results>(
  inputs: I,
  body: (inputs: { -readonly [Name in keyof I]: Input<I[Name]> }) => R,
): Formula<I, R> {
  if (!isRecord(inputs)) fail('type', `The inputs are ${show(inputs)}. Pass shapes by name, such as { F: 'matrix' }.`);
  const shapes = Object.freeze({ ...inputs });
  for (const [name, shape] of Object.entries(shapes)) oneOf(`The shape of ${name}`, shape, Object.keys(ENTRIES));
  if (typeof body !== 'function')
    fail('type', `The body of a formula is ${show(body)}. Pass a function of its inputs.`);
  const call = (given: unknown): R => {
    checkInputNames(shapes, given);
    const nodes = Object.entries(shapes).map(([name, shape]) => [
      name,
      ownNode(toNode(`The input ${name}`, given[name], [shape])),
    ]);
    return body(Object.fromEntries(nodes));
  };
  const withArrays: CheckedFormula['withArrays'] = (...given) => bindArrays(shapes, call, ...given);
  return Object.assign(call, { inputs: shapes, withArrays }) as never;
}

export function toFormula(value: unknown): CheckedFormula {
  if (typeof value === 'function' && 'withArrays' in value) return value as CheckedFormula;
  return fail('type', `The formula is ${show(value)}. Pass what formula(inputs, body) gives, and do not call it.`);
}
