// A formula is a function from named expressions to results, which also knows the shapes of its inputs.
import { oneOf, show } from '../check.js';
import type { Fresh, NumberArray } from '../data/arrays.js';
import { ENTRIES, type Shape } from '../data/layouts.js';
import { fail } from '../errors.js';
import { isRecord, toNode } from './arguments.js';
import { over } from './build.js';
import { bindArrays, type ArrayFormats, type GivenOptions } from './compute.js';
import type { Expression, Operand } from './expression.js';
import { withoutInputs } from './graph.js';
import { checkInputNames, type Results, type Shapes } from './named.js';
import type { InputNode, Node } from './node.js';
import type { IsMixed, NumbersIn, OwnNumbers } from './numbers.js';

/**
 * The numbers of a result that has `InBody` in the body, for the inputs `X`. One that has none follows the inputs. Where
 * that is not plain, as for a mixture of them or for floats from integers alone, it is left to the check at run time.
 */
type NumbersFor<InBody extends NumberArray, X> = [InBody] extends [never]
  ? IsMixed<X> extends true
    ? never
    : NumbersIn<X>
  : InBody extends Float32Array
    ? Extract<NumbersIn<X>, Float32Array>
    : InBody;

type Typed<R, X> = R extends number
  ? Expression<'scalar', never>
  : R extends Expression
    ? Expression<R['shape'], NumbersFor<OwnNumbers<R>, X>>
    : { [Name in keyof R]: Typed<R[Name], X> };

type Integers<R> = Exclude<OwnNumbers<R>, Float32Array>;
type ArrayOf<R, A> = [Integers<R>] extends [never] ? A : Fresh<Integers<R>>;

/** The arrays that hold the results `R`. Each is `A`, unless the body makes it of integers, such as an index. */
export type ResultArrays<R extends Results, A> = R extends Expression
  ? ArrayOf<R, A>
  : { -readonly [Name in keyof R]: ArrayOf<R[Name], A> };

/** An input as a body sees it. It may hold floats or indices, so it joins any type, as a constant does. */
export interface FormulaInput<S extends Shape> extends Expression<S, never> {
  /** The number of its elements, if it is a batch or an array. */
  // oxlint-disable-next-line no-explicit-any -- optional, so that `F = mul(F, F)` compiles, yet read with no check
  readonly count?: any;
}

/** A function from named inputs to expressions. `formula` gives one. */
export interface Formula<I extends Shapes = Shapes, R extends Results = Results> {
  /** The results for these batches, expressions or numbers. */
  <A extends { readonly [Name in keyof I]: Operand<I[Name]> }>(inputs: A): Typed<R, A[keyof A]>;
  readonly inputs: I;
  /** For the type checker only. */
  readonly results?: R;
}

export interface CheckedFormula {
  (inputs: unknown): unknown;
  readonly inputs: Shapes;
  /** Its program over arrays, and what gives the results once that has run. */
  withArrays(arrays: unknown, options: GivenOptions, formats: ArrayFormats): ReturnType<typeof bindArrays>;
}

/** Each input is a variable of its own, so that a gradient by it leaves out other inputs that share its value. */
function inputNode(given: Node): InputNode {
  const behind = withoutInputs(given);
  const count = behind.tag === 'load' ? behind.source.count : undefined;
  return { tag: 'input', name: given.name, shape: given.shape, ...over([given]), count };
}

/**
 * A formula over named inputs. Call it for a job's expressions, or pass it to `ctx.compute`, `computeCpu` or
 * `generateFunction`.
 * @param inputs The shape of each input, by its name.
 * @param body Builds one expression, or a record of them, from the inputs.
 * @returns The formula.
 * @throws `option` or `type` for an unknown shape, or a body that is no function.
 * @example
 * const strain = formula({ F: 'matrix' }, ({ F }) => mul(0.5, sub(mul(transpose(F), F), identity)));
 */
export function formula<const I extends Shapes, R extends Results>(
  inputs: I,
  body: (inputs: { -readonly [Name in keyof I]: FormulaInput<I[Name]> }) => R,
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
      inputNode(toNode(`The input ${name}`, given[name], [shape])),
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
