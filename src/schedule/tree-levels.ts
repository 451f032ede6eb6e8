// The two levels by which a tree reduces each block of up to 4,096 terms. The first leaves up to 64 partial results. Each
// of those takes terms that lie a stride apart, so that the loads of neighbouring invocations coalesce. The second
// combines the partial results of a block. The order of all additions depends on the length of a segment alone.
//
// A level with a loop adds at most 4 u to a float sum's error, so the four levels of 2²⁴ terms err by at most 16 u.
import type { Stored } from '../data/stored.js';
import { constantNode, uniformNumber } from '../expression/build.js';
import { indexing, leastOf } from '../expression/indexing.js';
import type { Node } from '../expression/node.js';
import { range } from '../integers.js';
import { UNROLL } from '../ir/loops.js';
import { divide, ifElse, lessThan, minOf, minus, remainderOf, sum, times } from '../ir/terms.js';
import { accumulate, accumulateUnrolled, mergeInPairs, paddedFrom, type Bounds, type ItemAt } from './accumulate.js';
import type { Accumulator, Item } from './accumulator.js';

export const FAN_IN = 64;
export const BLOCK = FAN_IN * FAN_IN;

/**
 * So many neighbouring invocations take turns over their terms. Each of their loads then fills a 32-byte sector, and the
 * four of one iteration a cache line. A longer stride would move no fewer bytes, and defeats a CPU's prefetching.
 */
const STRIDE = 8;

export interface Segments {
  readonly segments: number;
  readonly length: number;
  /** The elements from the least of these on are left out. */
  readonly liveCounts: readonly Stored[];
}

/** Result number `place` of a segment. */
export type Level = (accumulator: Accumulator, segment: Node, place: Node, itemAt: ItemAt) => Item;

export interface Levels {
  /** The partial results of one segment. */
  readonly partials: number;
  /** The first level has no loop, and so may be computed inside that of the second. */
  readonly isShort: boolean;
  /** It reads terms, by their index in the batch. */
  readonly first: Level;
  /** It reads partial results, by their place in the segment. */
  readonly second: Level;
}

/** Each partial result takes up to 64 terms. Terms that are `long` are printed once, and not five times. */
function longLevels({ length, liveCounts }: Segments, isLong: boolean): Levels {
  const partials = Math.ceil(length / FAN_IN);
  const [size, places] = [length, partials].map((number) => uniformNumber(number));
  return {
    partials,
    isShort: false,
    first(accumulator, segment, place, termAt) {
      const team = indexing([place], (at) => divide(at, STRIDE));
      const first = indexing([segment, size, team, place], (k, n, t, at) =>
        sum(times(k, n), times(t, STRIDE * FAN_IN), remainderOf(at, STRIDE)),
      );
      const stride = indexing([places, team], (n, t) => minOf(STRIDE, minus(n, times(t, STRIDE))));
      const end = indexing([segment, size, team], (k, n, t) =>
        sum(times(k, n), minOf(n, times(sum(t, 1), STRIDE * FAN_IN))),
      );
      const count = indexing([first, leastOf(end, liveCounts), stride], (from, to, step) =>
        ifElse(lessThan(from, to), sum(divide(minus(minus(to, from), 1), step), 1), 0),
      );
      const bounds: Bounds = [constantNode(0), count];
      const itemAt: ItemAt = (position) =>
        termAt(indexing([first, stride, position], (from, step, k) => sum(from, times(step, k))));
      const { start, finish } = accumulator;
      return finish(
        isLong
          ? accumulate(accumulator, start, bounds, itemAt)
          : accumulateUnrolled(accumulator, start, bounds, itemAt, 'loop'),
      );
    },
    second(accumulator, _segment, block, partialAt) {
      const first = indexing([block], (b) => times(b, FAN_IN));
      const end = indexing([first, places], (from, n) => minOf(sum(from, FAN_IN), n));
      return accumulator.finish(accumulateUnrolled(accumulator, accumulator.start, [first, end], partialAt, 'loop'));
    },
  };
}

/** Each partial result takes four terms, so that even a short segment has many invocations side by side. */
function shortLevels({ segments, length, liveCounts }: Segments): Levels {
  const partials = Math.ceil(length / UNROLL);
  const [size, places] = [length, partials].map((number) => uniformNumber(number));
  const boundsOf = (segment: Node): Bounds => {
    const first = indexing([segment, size], times);
    return [first, leastOf(indexing([first, size], sum), liveCounts)];
  };
  // Many segments get a shader that knows which of the four terms exist. One segment takes the shader for all lengths.
  const isKnown = segments > 1 && !liveCounts.length;
  const isFull = (n: number): boolean => !n || (isKnown && (n + 1) * partials <= length);
  return {
    partials,
    isShort: true,
    first(accumulator, segment, place, termAt) {
      const [first, end] = boundsOf(segment);
      const paddedAt = paddedFrom(accumulator, end, termAt);
      const indexOf = (n: number): Node =>
        indexing([first, place, places], (from, at, step) => sum(from, at, times(n, step)));
      return mergeInPairs(
        accumulator,
        range(isKnown ? Math.ceil(length / partials) : UNROLL).map((n) => (isFull(n) ? termAt : paddedAt)(indexOf(n))),
      );
    },
    second(accumulator, segment, _block, partialAt) {
      if (isKnown && partials === 1) return partialAt(constantNode(0));
      const count = liveCounts.length
        ? indexing([...boundsOf(segment), places], (from, to, n) =>
            ifElse(lessThan(from, to), minOf(minus(to, from), n), 0),
          )
        : places;
      return accumulator.finish(accumulate(accumulator, accumulator.start, [constantNode(0), count], partialAt));
    },
  };
}

export const treeLevels = (segments: Segments, hasLongTerms: boolean): Levels =>
  segments.length <= UNROLL * FAN_IN && !hasLongTerms ? shortLevels(segments) : longLevels(segments, hasLongTerms);
