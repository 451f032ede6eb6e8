// The functions that reduce many values to one. Given a range and a function, each is a loop within an element.
// Given an expression, it reduces the elements of the batch.
import { checkNoOptions } from '../check.js';
import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import { fail } from '../errors.js';
import type { Expression, Operand } from '../expression/expression.js';
import type { CounterExpression, IntegerOperand, Range } from '../expression/loops.js';
import type { Instead, Shown } from '../expression/mistakes.js';
import { isNode } from '../expression/node.js';
import type { ReducerName } from '../ir/reducers.js';
import { scheduled } from '../schedule/scheduler.js';
import type { Indices } from './gather.js';
import { reduceBatch, type Grouping } from './reduce-batch.js';
import { reduceRange, type Reduction } from './reduce-range.js';
import { scatterAddFromLoop, type ScatterAddOptions } from './scatter-add.js';

interface SegmentOptions {
  /** The batch is many segments of this length, and each has a result. Default: one segment. */
  length?: number;
}

interface ByIndexOptions {
  /** For each element, the target that it goes to. */
  by: Indices;
  /** How many targets there are. */
  count: number;
}

interface ScatterAddOptionsOf<By> {
  /** The target that each term is added to. A term whose target is out of range is left out. */
  by: By;
  /** How many targets there are. */
  count: number;
  /** Sums in fixed point, in one pass: each term is rounded to a multiple of this, and must be under 2³¹ of them. */
  resolution?: number | undefined;
}

type LoopScatterAddOptions = ScatterAddOptionsOf<((k: CounterExpression) => IntegerOperand) | Indices>;

/** Fits no body, and gives the counter its type where a range is wrong, so that the range is what gets the blame. */
type NoBody = (k: CounterExpression) => never;

type WrongLoop<X, Y, Wanted extends string> = [X] extends [Range]
  ? `The body gives (${Shown<Y>}). Return ${Wanted}.`
  : `The range is (${Shown<X>}). Pass a count or [from, to], of integers.`;

/** The second argument of the overload that explains a wrong call, as in expression/mistakes.ts. */
type Second<X, Y, Options, Wanted extends string> =
  ((k: CounterExpression) => Instead<Y, WrongLoop<X, Y, Wanted>>) | (X extends readonly unknown[] ? never : Options);

/** A type and no interface, so that it counts as a record of expressions. */
type Found<T extends NumberArray> = {
  /** The iteration, or the element counted from the start of the batch, that gave the value. */
  index: Expression<'scalar', Uint32Array>;
  /** The least or the greatest value. */
  value: Expression<'scalar', T>;
};

type Ranked = Operand<'scalar'> | readonly unknown[];

const isLoop = (first: unknown, second: unknown): boolean => typeof second === 'function' || Array.isArray(first);

const OF_TWO: Readonly<Record<string, string>> = { sum: 'add', minimum: 'min', maximum: 'max' };

function optionsOf(name: string, second: unknown, third: unknown): Grouping | undefined {
  // In `batches.map(sum)`, an index and the array follow.
  if (typeof second === 'number' && Array.isArray(third)) return undefined;
  if (typeof second !== 'number' && !isNode(second)) return second as Grouping;
  return fail(
    'option',
    `${name} reduces the elements of one expression, and was also given ${isNode(second) ? `a ${second.shape}` : second}. Pass { length } for segments${OF_TWO[name] ? `, or use ${OF_TWO[name]} for two operands` : ''}.`,
  );
}

const hasAny = (options: unknown, names: readonly string[]): options is ScatterAddOptions =>
  names.some((name) => Object(options)[name] !== undefined);

function reduce(
  name: string,
  reducer: ReducerName,
  yields: Reduction['yields'],
  [first, second, third]: readonly unknown[],
): never {
  const reduction = { name, reducer, yields };
  const options = isLoop(first, second) ? third : optionsOf(name, second, third);
  if (reducer === 'sum' && isLoop(first, second) && hasAny(options, ['by', 'count', 'resolution']))
    return scheduled(scatterAddFromLoop(first, second, options));
  if (reducer === 'sum' && hasAny(options, ['resolution']))
    return scheduled(scatterAddFromLoop(1, () => first, options));
  if (isLoop(first, second) && hasAny(options, ['by'])) {
    fail(
      'option',
      `Only sum takes by in a loop. Give ${name} an element for each term, with indices(n) and gather, and pass { by, count } there.`,
    );
  }
  if (isLoop(first, second)) checkNoOptions(`${name} over a range`, third);
  const [value, index] = isLoop(first, second)
    ? reduceRange(reduction, first, second)
    : reduceBatch(reduction, first, options as Grouping | undefined);
  return (index ? { index: scheduled(index), value: scheduled(value) } : scheduled(value)) as never;
}

/**
 * The sum over a range, or of a batch: whole, in segments, or as a scatter-add. An empty sum is zero.
 * @param range A count, or `[from, to]`, which leaves `to` out. A bound may differ by element.
 * @param body Builds the term of iteration `k`.
 * @param options With `by` and `count`, each term is added to its own target, in fixed point if there is a
 * `resolution`.
 * @returns The sum for each element, or with `by`, for each target.
 * @throws `type` for bounds that are not integers, and `limit` for more than 2²² iterations.
 * @example
 * sum([first, end], (k) => gather(X, gather(neighbours, k)));
 * div(sum(X), X.count);
 * sum(momentum, { by: cell, count: cells });
 * sum(27, (k) => mul(weight(k), mass), { by: (k) => node(k), count: nodes, resolution: 2 ** -20 });
 */
export function sum<S extends Shape, T extends NumberArray>(
  range: Range,
  body: (k: CounterExpression) => Expression<S, T>,
  options?: LoopScatterAddOptions,
): Expression<S, T>;
export function sum<T extends NumberArray = never>(
  range: Range,
  body: (k: CounterExpression) => Operand<'scalar', T>,
  options?: LoopScatterAddOptions,
): Expression<'scalar', T>;
/**
 * The sum across the elements of a batch: of all, of each segment, or of those that have one index.
 * @param x The term of each element.
 * @param options `length` makes segments. `by` and `count` give each element a target. `resolution` then adds in fixed
 * point.
 * @returns An expression with one element, or one for each segment or target.
 * @throws `length` if the batch is no whole number of segments, and `range` for an array with an index out of range.
 */
export function sum<S extends Shape = 'scalar', T extends NumberArray = never>(
  x: Expression<S, T> | number,
  options?: SegmentOptions | ScatterAddOptionsOf<Indices> | NoBody,
): NoInfer<Expression<S, T>>;
/** @hidden It fits no call, and says what is wrong with it. */
export function sum<X extends Expression | number | readonly unknown[], Y>(
  x: X,
  second: Second<X, Y, SegmentOptions | ScatterAddOptionsOf<Indices>, 'one expression, or a number'>,
): never;
export function sum(...given: unknown[]): unknown {
  return reduce('sum', 'sum', 'value', given);
}

/**
 * The least of each entry, over a range or of a batch. It is +∞ for nothing, and NaN if any value is.
 * @param range A count, or `[from, to]`, which leaves `to` out. A bound may differ by element.
 * @param body Builds the term of iteration `k`.
 * @returns The least of each entry, for each element.
 * @throws `type` for bounds that are not integers, and `limit` for more than 2²² iterations.
 * @example
 * minimum(X); // a corner of the bounding box
 */
export function minimum<S extends Shape, T extends NumberArray>(
  range: Range,
  body: (k: CounterExpression) => Expression<S, T>,
): Expression<S, T>;
export function minimum<T extends NumberArray = never>(
  range: Range,
  body: (k: CounterExpression) => Operand<'scalar', T>,
): Expression<'scalar', T>;
/**
 * The least of each entry across the elements of a batch: of all, of each segment, or of those that have one index.
 * @param x The term of each element.
 * @param options `length` makes segments. `by` and `count` give each element a target.
 * @returns An expression with one element, or one for each segment or target.
 * @throws `length` if the batch is no whole number of segments, and `range` for an array with an index out of range.
 */
export function minimum<S extends Shape = 'scalar', T extends NumberArray = never>(
  x: Expression<S, T> | number,
  options?: SegmentOptions | ByIndexOptions | NoBody,
): NoInfer<Expression<S, T>>;
/** @hidden It fits no call, and says what is wrong with it. */
export function minimum<X extends Expression | number | readonly unknown[], Y>(
  x: X,
  second: Second<X, Y, SegmentOptions | ByIndexOptions, 'one expression, or a number'>,
): never;
export function minimum(...given: unknown[]): unknown {
  return reduce('minimum', 'minimum', 'value', given);
}

/**
 * The greatest of each entry, over a range or of a batch. It is −∞ for nothing, and NaN if any value is.
 * @param range A count, or `[from, to]`, which leaves `to` out. A bound may differ by element.
 * @param body Builds the term of iteration `k`.
 * @returns The greatest of each entry, for each element.
 * @throws `type` for bounds that are not integers, and `limit` for more than 2²² iterations.
 * @example
 * div(cellSize, maximum(length(velocity)));
 */
export function maximum<S extends Shape, T extends NumberArray>(
  range: Range,
  body: (k: CounterExpression) => Expression<S, T>,
): Expression<S, T>;
export function maximum<T extends NumberArray = never>(
  range: Range,
  body: (k: CounterExpression) => Operand<'scalar', T>,
): Expression<'scalar', T>;
/**
 * The greatest of each entry across the elements of a batch: of all, of each segment, or of those that have one index.
 * @param x The term of each element.
 * @param options `length` makes segments. `by` and `count` give each element a target.
 * @returns An expression with one element, or one for each segment or target.
 * @throws `length` if the batch is no whole number of segments, and `range` for an array with an index out of range.
 */
export function maximum<S extends Shape = 'scalar', T extends NumberArray = never>(
  x: Expression<S, T> | number,
  options?: SegmentOptions | ByIndexOptions | NoBody,
): NoInfer<Expression<S, T>>;
/** @hidden It fits no call, and says what is wrong with it. */
export function maximum<X extends Expression | number | readonly unknown[], Y>(
  x: X,
  second: Second<X, Y, SegmentOptions | ByIndexOptions, 'one expression, or a number'>,
): never;
export function maximum(...given: unknown[]): unknown {
  return reduce('maximum', 'maximum', 'value', given);
}

/**
 * The least scalar, over a range or of a batch, and where it first occurs. For nothing, the index is 2³² − 1.
 * @param range A count, or `[from, to]`, which leaves `to` out. A bound may differ by element.
 * @param body Builds the term of iteration `k`.
 * @returns The `value`, and the iteration `index` that gave it.
 * @throws `type` for bounds that are not integers, and `limit` for more than 2²² iterations.
 * @example
 * argmin(targets.count, (k) => length(sub(p, gather(targets, k)))).index;
 */
export function argmin<T extends NumberArray = never>(
  range: Range,
  body: (k: CounterExpression) => Operand<'scalar', T>,
): Found<T>;
/**
 * The least scalar and its index, across the elements of a batch: of all, of each segment, or of those that have one
 * index.
 * @param x The term of each element.
 * @param options `length` makes segments. `by` and `count` give each element a target.
 * @returns `index` and `value`, with one element, or one for each segment or target.
 * @throws `length` if the batch is no whole number of segments, and `range` for an array with an index out of range.
 */
export function argmin<T extends NumberArray>(
  x: Expression<'scalar', T>,
  options?: SegmentOptions | ByIndexOptions | NoBody,
): Found<T>;
/** @hidden It fits no call, and says what is wrong with it. */
export function argmin<X extends Ranked, Y>(
  x: X,
  second: Second<X, Y, SegmentOptions | ByIndexOptions, 'a scalar'>,
): never;
/** @hidden It fits no call, and says what is wrong with it. */
export function argmin<X extends Ranked, Y>(
  x: X,
  second: Second<X, Y, SegmentOptions | ByIndexOptions, 'a scalar'>,
): never;
export function argmin(...given: unknown[]): unknown {
  return reduce('argmin', 'minimum', 'index', given);
}

/**
 * The greatest scalar, over a range or of a batch, and where it first occurs. For nothing, the index is 2³² − 1.
 * @param range A count, or `[from, to]`, which leaves `to` out. A bound may differ by element.
 * @param body Builds the term of iteration `k`.
 * @returns The `value`, and the iteration `index` that gave it.
 * @throws `type` for bounds that are not integers, and `limit` for more than 2²² iterations.
 * @example
 * gather(X, argmax(dot(X, direction)).index);
 */
export function argmax<T extends NumberArray = never>(
  range: Range,
  body: (k: CounterExpression) => Operand<'scalar', T>,
): Found<T>;
/**
 * The greatest scalar and its index, across the elements of a batch: of all, of each segment, or of those that have one
 * index.
 * @param x The term of each element.
 * @param options `length` makes segments. `by` and `count` give each element a target.
 * @returns `index` and `value`, with one element, or one for each segment or target.
 * @throws `length` if the batch is no whole number of segments, and `range` for an array with an index out of range.
 */
export function argmax<T extends NumberArray>(
  x: Expression<'scalar', T>,
  options?: SegmentOptions | ByIndexOptions | NoBody,
): Found<T>;
/** @hidden It fits no call, and says what is wrong with it. */
export function argmax<X extends Ranked, Y>(
  x: X,
  second: Second<X, Y, SegmentOptions | ByIndexOptions, 'a scalar'>,
): never;
/** @hidden It fits no call, and says what is wrong with it. */
export function argmax<X extends Ranked, Y>(
  x: X,
  second: Second<X, Y, SegmentOptions | ByIndexOptions, 'a scalar'>,
): never;
export function argmax(...given: unknown[]): unknown {
  return reduce('argmax', 'maximum', 'index', given);
}
