// The loops in which a stage of a reduction takes in its items.
//
// An iteration may take four items and merge them in pairs, which lets their loads wait together. For a float sum, that
// adds 2 u to the 2 u of the loop.
import { constantNode } from '../expression/build.js';
import { foldNodes } from '../expression/fold.js';
import { ifBelow, indexing } from '../expression/indexing.js';
import type { Node } from '../expression/node.js';
import { range } from '../integers.js';
import { UNROLL } from '../ir/loops.js';
import { divide, minOf, minus, sum, times } from '../ir/terms.js';
import type { Accumulator, Item } from './accumulator.js';

export type Bounds = readonly [first: Node, end: Node];

export type ItemAt = (position: Node) => Item;

/** The same items, with the identity at each position from `end` on. */
export function paddedFrom(accumulator: Accumulator, end: Node, itemAt: ItemAt): ItemAt {
  const identity = accumulator.finish(accumulator.start);
  return (position) =>
    itemAt(indexing([position, end], (at, to) => minOf(at, minus(to, 1)))).map((value, k) =>
      ifBelow(position, end, value, identity[k]),
    );
}

export const mergeInPairs = (accumulator: Accumulator, items: readonly Item[]): Item =>
  items.length === 1
    ? items[0]
    : accumulator.merge(
        mergeInPairs(accumulator, items.slice(0, items.length >> 1)),
        mergeInPairs(accumulator, items.slice(items.length >> 1)),
      );

/** The state after it has absorbed the item at each position, one in an iteration. */
export const accumulate = (accumulator: Accumulator, state: readonly Node[], bounds: Bounds, itemAt: ItemAt): Node[] =>
  foldNodes(bounds, state, (current, k) => [...accumulator.absorb(current, itemAt(k))]);

/**
 * The same with four in an iteration. Those that are left over, if any can be, get a loop of their own or are padded to
 * four with the identity. Padding costs a select for each number, and pays where the items are few.
 */
export function accumulateUnrolled(
  accumulator: Accumulator,
  state: readonly Node[],
  [first, end]: Bounds,
  itemAt: ItemAt,
  rest: 'loop' | 'pad' | 'none',
): Node[] {
  const positionOf = (group: Node, n: number): Node =>
    indexing([first, group], (from, k) => sum(from, times(UNROLL, k), n));
  const laterAt = rest === 'pad' ? paddedFrom(accumulator, end, itemAt) : itemAt;

  const groups = indexing([first, end], (from, to) =>
    divide(sum(minus(to, from), rest === 'pad' ? UNROLL - 1 : 0), UNROLL),
  );
  const afterGroups = accumulate(accumulator, state, [constantNode(0), groups], (group) =>
    mergeInPairs(
      accumulator,
      range(UNROLL).map((n) => (n ? laterAt : itemAt)(positionOf(group, n))),
    ),
  );
  return rest === 'loop' ? accumulate(accumulator, afterGroups, [positionOf(groups, 0), end], itemAt) : afterGroups;
}
