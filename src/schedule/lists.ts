// Reduces the stored terms of each target. Each target walks its own list of terms. A crowded target would leave one
// invocation with all the work, so each aligned block of 64 places that lies within one list is reduced first, and
// each such block of 64 blocks, and so on. A target then takes the ragged ends of its list from each level.
import { pack } from '../data/packing.js';
import type { Stored } from '../data/stored.js';
import { constantNode, ELEMENT_INDEX, loadNode, uniformNumber } from '../expression/build.js';
import { elementOf, ifBelow, indexing } from '../expression/indexing.js';
import type { Node } from '../expression/node.js';
import { and, divide, equals, ifElse, lessThan, maxOf, minOf, minus, sum, times } from '../ir/terms.js';
import { NO_INDEX } from '../ir/types.js';
import { accumulate, accumulateUnrolled, type Bounds } from './accumulate.js';
import type { Accumulator, Item } from './accumulator.js';
import { boundsOf, type SortedTerms } from './bin.js';
import { Stages } from './stages.js';

const BLOCK = 64;

const read = (stored: Stored, index: Node): Node => elementOf(loadNode(stored), index);

const readAll = (all: readonly Stored[], index: Node): Item => all.map((stored) => read(stored, index));

/** Some ranges of places as one: how many they have in all, and the place of the k-th. */
function joined(ranges: readonly Bounds[]): [length: Node, placeOf: (k: Node) => Node] {
  const lengths = ranges.map(([first, end]) => indexing([end, first], minus));
  const ends = lengths.map((_, n) => indexing(lengths.slice(0, n + 1), sum));
  const shifts = ranges.map(([, end], n) => indexing([end, ends[n]], minus));
  const shiftAt = (k: Node): Node => shifts.reduceRight((later, shift, n) => ifBelow(k, ends[n], shift, later));
  return [ends.at(-1)!, (k) => indexing([k, shiftAt(k)], sum)];
}

/** The places of a range that are before and after its whole blocks, and then those blocks. */
function splitAtBlocks([first, end]: Bounds): [ragged: Bounds[], blocks: Bounds] {
  const from = indexing([first], (at) => divide(sum(at, BLOCK - 1), BLOCK));
  const to = indexing([end, from], (at, least) => maxOf(divide(at, BLOCK), least));
  const [left, right] = [from, to].map((block) => indexing([block, end], (k, last) => minOf(times(k, BLOCK), last)));
  return [
    [
      [first, left],
      [right, end],
    ],
    [from, to],
  ];
}

/** What the block of the current element takes from the level below. It is nothing unless all its `places` are in one list. */
function boundsOfBlock({ order, indices }: SortedTerms, places: number): Bounds {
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
  return [first, end];
}

/** Reduces the blocks, and gives the expression for the result of each target. */
export function reduceLists(
  stages: Stages,
  accumulator: Accumulator,
  terms: readonly Stored[],
  lists: SortedTerms,
): Item {
  const { backend } = stages;
  const { start, finish, formats } = accumulator;
  const termAt = (place: Node): Item => readAll(terms, read(lists.order, place));
  const [firsts, ends] = boundsOf(backend, lists).map(loadNode);
  const sizes: number[] = [];
  for (let places = BLOCK; places < lists.longest; places *= BLOCK) sizes.push(Math.floor(lists.order.count / places));
  if (!sizes.length) return finish(accumulateUnrolled(accumulator, start, [firsts, ends], termAt, 'pad'));

  // The levels follow one another in one array, so that a target takes them all in one loop.
  const { offsets, size } = pack(sizes, 1);
  const blocks = backend.allocate(size, formats);
  const levels = sizes.map((count, k) => blocks.map((all) => backend.part(all, offsets[k], count)));
  levels.forEach((level, k) => {
    const itemAt = k ? (place: Node): Item => readAll(levels[k - 1], place) : termAt;
    const bounds = boundsOfBlock(lists, BLOCK ** (k + 1));
    stages.compute(finish(accumulateUnrolled(accumulator, start, bounds, itemAt, 'none')), level);
  });

  const [ofTerms, whole] = splitAtBlocks([firsts, ends]);
  let rest = whole;
  const ofBlocks = offsets.flatMap((offset, k) => {
    const [ragged, next] = k + 1 < offsets.length ? splitAtBlocks(rest) : [[rest], rest];
    rest = next;
    const before = k ? uniformNumber(offset) : constantNode(0);
    const moved = (place: Node): Node => indexing([place, before], sum);
    return ragged.map(([first, end]): Bounds => [moved(first), moved(end)]);
  });
  const [[termCount, placeOfTerm], [blockCount, placeOfBlock]] = [ofTerms, ofBlocks].map(joined);
  const zero = constantNode(0);
  // Only the terms themselves are many.
  const state = accumulateUnrolled(accumulator, start, [zero, termCount], (k) => termAt(placeOfTerm(k)), 'pad');
  return finish(accumulate(accumulator, state, [zero, blockCount], (k) => readAll(blocks, placeOfBlock(k))));
}
