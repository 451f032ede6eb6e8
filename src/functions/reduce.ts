// The words that combine many values into one. Given a range and a function, each is a loop within an element.
// Given an expression, it combines the elements of the batch.
import { checkNoOptions } from '../check.js';
import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import { fail } from '../errors.js';
import type { Instead, Shown } from '../expression/mistakes.js';
import { isNode, type Expression, type Operand } from '../expression/node.js';
import { combineAcross, type Grouping } from './reduce-batch.js';
import type { Indices } from './gather.js';
import type { Counter, Range } from '../expression/loops.js';
import type { Reduction } from '../expression/staged-nodes.js';
import { combineWithin, EXTREME_OF, searchWithin, type Extreme, type Search } from './reduce-range.js';

interface Runs {
  /** The batch is many runs of this length, and each has a result. Default: one run. */
  length?: number;
}

interface ByIndex {
  /** For each element, the target that it is added to. */
  by: Indices;
  /** How many targets there are. */
  count: number;
}

/** Fits no body, and gives the counter its type where a range is wrong, so that the range is what gets the blame. */
type NoBody = (k: Counter) => never;

type WrongLoop<X, Y, Wanted extends string> = [X] extends [Range]
  ? `The body gives (${Shown<Y>}). Return ${Wanted}.`
  : `The range is (${Shown<X>}). Pass a count or [from, to], of integers.`;

/** The second argument of the overload that explains a wrong call, as in expression/mistakes.ts. */
type Second<X, Y, Options, Wanted extends string> =
  ((k: Counter) => Instead<Y, WrongLoop<X, Y, Wanted>>) | (X extends readonly unknown[] ? never : Options);

interface Combiner<Options> {
  <S extends Shape, T extends NumberArray>(range: Range, body: (k: Counter) => Expression<S, T>): Expression<S, T>;
  <T extends NumberArray = never>(range: Range, body: (k: Counter) => Operand<'scalar', T>): Expression<'scalar', T>;
  <S extends Shape = 'scalar', T extends NumberArray = never>(
    x: Expression<S, T> | number,
    options?: Options | NoBody,
  ): NoInfer<Expression<S, T>>;
  <X extends Expression | number | readonly unknown[], Y>(
    x: X,
    second: Second<X, Y, Options, 'one expression, or a number'>,
  ): never;
}

/** A type and no interface, so that it counts as a record of expressions. */
type Found<T extends NumberArray> = {
  index: Expression<'scalar', Uint32Array>;
  value: Expression<'scalar', T>;
};

type Searched = Operand<'scalar'> | readonly unknown[];

interface Searcher {
  <T extends NumberArray = never>(range: Range, body: (k: Counter) => Operand<'scalar', T>): Found<T>;
  <T extends NumberArray>(x: Expression<'scalar', T>, options?: Runs | NoBody): Found<T>;
  // Twice, since TypeScript 5 prints all of up to three overloads.
  <X extends Searched, Y>(x: X, second: Second<X, Y, Runs, 'a scalar'>): never;
  <X extends Searched, Y>(x: X, second: Second<X, Y, Runs, 'a scalar'>): never;
}

const isLoop = (first: unknown, second: unknown): boolean => typeof second === 'function' || Array.isArray(first);

const OF_TWO: Partial<Record<Reduction, string>> = { sum: 'add', minimum: 'min', maximum: 'max' };

function optionsOf(word: Reduction, second: unknown, third: unknown): Grouping | undefined {
  // In `batches.map(sum)`, an index and the array follow.
  if (typeof second === 'number' && Array.isArray(third)) return undefined;
  if (typeof second !== 'number' && !isNode(second)) return second as Grouping;
  return fail(
    'option',
    `${word} combines the elements of one expression, and was also given ${isNode(second) ? `a ${second.shape}` : second}. Pass { length } for runs${OF_TWO[word] ? `, or use ${OF_TWO[word]} for two operands` : ''}.`,
  );
}

function combine(word: 'sum' | Extreme, [first, second, third]: readonly unknown[]): never {
  if (!isLoop(first, second)) return combineAcross([word], first, optionsOf(word, second, third))[0] as never;
  checkNoOptions(`${word} over a range`, third);
  return combineWithin(word, first, second) as never;
}

function search(word: Search, [first, second, third]: readonly unknown[]): never {
  if (isLoop(first, second)) {
    checkNoOptions(`${word} over a range`, third);
    return searchWithin(word, first, second) as never;
  }
  const [index, value] = combineAcross([word, EXTREME_OF[word]], first, optionsOf(word, second, third));
  return { index, value } as never;
}

/**
 * The sum over a range, or of a batch: whole, in runs, or by index. An empty sum is zero.
 * @example
 * sum([first, end], (k) => gather(X, gather(neighbours, k)));
 * div(sum(X), X.count);
 * sum(momentum, { by: cell, count: cells });
 */
export const sum: Combiner<Runs | ByIndex> = (...given: unknown[]) => combine('sum', given);

/**
 * The least of each entry, over a range or of a batch. It is +∞ for nothing, and NaN if any value is.
 * @example
 * minimum(X); // a corner of the bounding box
 */
export const minimum: Combiner<Runs> = (...given: unknown[]) => combine('minimum', given);

/**
 * The greatest of each entry, over a range or of a batch. It is −∞ for nothing, and NaN if any value is.
 * @example
 * div(cellSize, maximum(length(velocity)));
 */
export const maximum: Combiner<Runs> = (...given: unknown[]) => combine('maximum', given);

/**
 * The least scalar, over a range or of a batch, and where it first occurs. For nothing, the index is 2³² − 1.
 * @example
 * argmin(targets.count, (k) => length(sub(p, gather(targets, k)))).index;
 */
export const argmin: Searcher = (...given: unknown[]) => search('argmin', given);

/**
 * The greatest scalar, over a range or of a batch, and where it first occurs. For nothing, the index is 2³² − 1.
 * @example
 * gather(X, argmax(dot(X, direction)).index);
 */
export const argmax: Searcher = (...given: unknown[]) => search('argmax', given);
