// Reduces the stored terms of each target. Each target walks its own list of terms. A crowded target would leave one
// invocation with all the work, so each aligned block of 64 places that lies within one list is reduced first, and
// each such block of 64 blocks, and so on. A target then takes the ragged ends of its list from each level.
import type { Stored } from '../data/stored.js';
import { ELEMENT_INDEX, loadNode } from '../expression/build.js';
import { elementOf, indexing } from '../expression/indexing.js';
import type { Node } from '../expression/node.js';
import type { Term } from '../ir/instructions.js';
import { and, divide, equals, ifElse, lessThan, maxOf, minus, sum, times } from '../ir/terms.js';
import { NO_INDEX } from '../ir/types.js';
import { accumulate, accumulateUnrolled, type Bounds } from './accumulate.js';
import type { Accumulator, Item } from './accumulator.js';
import { boundsOf, type SortedTerms } from './bin.js';
import { Stages } from './stages.js';

const BLOCK = 64;

const read = (stored: Stored, index: Node): Node => elementOf(loadNode(stored), index);

/** Reduces the blocks, and gives the expression for the result of each target. */
export function reduceLists(
  stages: Stages,
  accumulator: Accumulator,
  terms: readonly Stored[],
  lists: SortedTerms,
): Item {
  const { order, indices, longest } = lists;
  const { start, finish, formats } = accumulator;
  const levels = [(at: Node): Item => terms.map((stored) => read(stored, read(order, at)))];
  for (let places = BLOCK; places < longest; places *= BLOCK) {
    const [head, tail] = [0, places - 1].map((offset) =>
      read(
        order,
        indexing([ELEMENT_INDEX], (i) => sum(times(i, places), offset)),
      ),
    );
    const targetOf = (term: Node): Node =>
      read(
        indices,
        indexing([term], (at) => ifElse(equals(at, NO_INDEX), 0, at)),
      );
    const first = indexing([ELEMENT_INDEX], (i) => times(i, BLOCK));
    const end = indexing([first, tail, targetOf(head), targetOf(tail)], (from, last, x, y) =>
      ifElse(and(equals(x, y), lessThan(last, NO_INDEX)), sum(from, BLOCK), from),
    );
    const blocks = stages.store(
      finish(accumulateUnrolled(accumulator, start, [first, end], levels.at(-1)!, 'none')),
      Math.floor(order.count / places),
      formats,
    );
    levels.push((at) => blocks.map((stored) => read(stored, at)));
  }

  let state = start;
  // Only the terms themselves are many.
  const absorb = (level: number, bounds: Bounds, itemAt: (at: Node) => Item): void => {
    state = level
      ? accumulate(accumulator, state, bounds, itemAt)
      : accumulateUnrolled(accumulator, state, bounds, itemAt, 'pad');
  };
  let [first, end]: Node[] = boundsOf(stages.backend, lists).map(loadNode);
  for (const [level, itemAt] of levels.slice(0, -1).entries()) {
    // The whole blocks are left to the next level. They are a hole in this one, which the counter steps over.
    const from = indexing([first], (at) => divide(sum(at, BLOCK - 1), BLOCK));
    const to = indexing([end, from], (at, least) => maxOf(divide(at, BLOCK), least));
    const hole = (x: Term, y: Term): Term => times(minus(y, x), BLOCK);
    absorb(level, [first, indexing([end, from, to], (at, x, y) => minus(at, hole(x, y)))], (k) =>
      itemAt(indexing([k, from, to], (at, x, y) => ifElse(lessThan(at, times(x, BLOCK)), at, sum(at, hole(x, y))))),
    );
    [first, end] = [from, to];
  }
  absorb(levels.length - 1, [first, end], levels.at(-1)!);
  return finish(state);
}
