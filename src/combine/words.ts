// The words that combine many values into one.
import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import type { Expression, Operand } from '../expression/node.js';
import type { Counter, Range } from './range.js';
import { combineWithin, searchWithin } from './within.js';

interface Combiner {
  <S extends Shape, T extends NumberArray>(range: Range, body: (k: Counter) => Expression<S, T>): Expression<S, T>;
  <T extends NumberArray = never>(range: Range, body: (k: Counter) => Operand<'scalar', T>): Expression<'scalar', T>;
}

interface Found<T extends NumberArray> {
  index: Expression<'scalar', Uint32Array>;
  value: Expression<'scalar', T>;
}

interface Searcher {
  <T extends NumberArray = never>(range: Range, body: (k: Counter) => Operand<'scalar', T>): Found<T>;
}

export const sum: Combiner = (first: unknown, second: unknown) => combineWithin('sum', first, second) as never;
export const minimum: Combiner = (first: unknown, second: unknown) => combineWithin('minimum', first, second) as never;
export const maximum: Combiner = (first: unknown, second: unknown) => combineWithin('maximum', first, second) as never;
export const argmin: Searcher = (first: unknown, second: unknown) => searchWithin('argmin', first, second) as never;
export const argmax: Searcher = (first: unknown, second: unknown) => searchWithin('argmax', first, second) as never;
