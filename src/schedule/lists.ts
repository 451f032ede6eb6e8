// Sums by index, from stored terms. Each target walks its own list of terms. A crowded target would leave one
// invocation with all the work, so each aligned block of 256 places that lies within one list is summed first, and
// each such block of 256 blocks, and so on. A target then takes the ragged ends of its list from each level.
//
// Terms are taken four at a time, as in the tree and with its error, so that their two loads each wait together.
import type { Stored, Lists, Backend } from '../expression/scheduler.js';
import { current, type Node } from '../expression/node.js';
import { range } from '../integers.js';
import { lessThan, minus, divide, ifElse } from '../math/algebra.js';
import { maxOf, minOf } from '../math/elementary.js';
import { sum, times, type Term } from '../paper/program.js';
import { ELEMENT_INDEX, elementOf, ifBelow, indexing } from '../expression/indexing.js';
import { absorbing, type Tally } from './accumulator.js';

const BLOCK = 256;

export interface Sorted extends Lists {
  /** The target of each term. */
  readonly indices: Stored;
  /** No list is longer than this. */
  readonly longest: number;
}

/** The state after the items from `first` up to `end`. The last group of four is filled with zeros. */
function absorbingFours(
  tally: Tally,
  state: readonly Node[],
  [first, end]: Node[],
  itemAt: (at: Node) => Node[],
): Node[] {
  const groups = indexing([first, end], (from, to) => divide(sum(minus(to, from), 3), 4));
  return absorbing(tally, state, groups, (k) => {
    const [a, b, c, d] = range(4).map((n) => {
      const at = indexing([first, k], (from, turn) => sum(from, times(4, turn), n));
      if (!n) return itemAt(at);
      return itemAt(indexing([at, end], (x, to) => minOf(x, minus(to, 1)))).map((own) => ifBelow(at, end, own, 0));
    });
    return tally.merge(tally.merge(a, b), tally.merge(c, d));
  });
}

export function sumLists(machine: Backend, tally: Tally, terms: readonly Stored[], lists: Sorted): Stored[] {
  const { firsts, ends, order, indices, longest } = lists;
  const levels = [(at: Node): Node[] => terms.map((own) => elementOf(own, elementOf(order, at)))];
  for (let places = BLOCK; places <= longest; places *= BLOCK) {
    const [head, tail] = [0, places - 1].map((offset) =>
      elementOf(
        indices,
        elementOf(
          order,
          indexing([ELEMENT_INDEX], (i) => sum(times(i, places), offset)),
        ),
      ),
    );
    const first = indexing([ELEMENT_INDEX], (i) => times(i, BLOCK));
    const end = indexing([first, head, tail], (from, x, y) => ifElse(['==', x, y], sum(from, BLOCK), from));
    const blocks = machine.allocate(Math.floor(order.count / places), tally.formats);
    machine.compute(tally.finish(absorbing(tally, tally.start, [first, end], levels.at(-1)!)), blocks);
    levels.push((at) => blocks.map((own) => elementOf(own, at)));
  }

  let [state, first, end] = [tally.start, current(firsts), current(ends)];
  // Only the terms themselves are many.
  const absorbingAt = (level: number): typeof absorbingFours => (level ? absorbing : absorbingFours);
  for (const [level, itemAt] of levels.slice(0, -1).entries()) {
    // The whole blocks are left to the next level. They are a hole in this one, which the counter steps over.
    const from = indexing([first], (at) => divide(sum(at, BLOCK - 1), BLOCK));
    const to = indexing([end, from], (at, least) => maxOf(divide(at, BLOCK), least));
    const hole = (x: Term, y: Term): Term => times(minus(y, x), BLOCK);
    state = absorbingAt(level)(
      tally,
      state,
      [first, indexing([end, from, to], (at, x, y) => minus(at, hole(x, y)))],
      (k) =>
        itemAt(indexing([k, from, to], (at, x, y) => ifElse(lessThan(at, times(x, BLOCK)), at, sum(at, hole(x, y))))),
    );
    [first, end] = [from, to];
  }
  const results = machine.allocate(firsts.count, tally.formats);
  machine.compute(tally.finish(absorbingAt(levels.length - 1)(tally, state, [first, end], levels.at(-1)!)), results);
  return results;
}
