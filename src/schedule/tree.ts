// Reduces segments of elements by a tree. Each element of a stage takes in up to 64 of the stage before, and the first
// stage computes its terms as it goes. 64 neighbouring elements share a block of 4,096 terms, and each takes every
// 64th, so that their loads lie side by side. The tree depends on the length alone, so its bits do too. A stage adds at
// most 4 u to a float sum's error, so the four stages of 2²⁴ terms err by at most 16 u.
import type { Reach, Stored } from '../data/stored.js';
import { constantNode, ELEMENT_INDEX, loadNode, uniformNumber } from '../expression/build.js';
import { rewrite } from '../expression/graph.js';
import { elementOf, indexing, leastOf } from '../expression/indexing.js';
import { isStaged, type Node } from '../expression/node.js';
import { spaceOf } from '../expression/space.js';
import { withoutFlags } from '../expression/validity.js';
import type { Term } from '../ir/instructions.js';
import { divide, ifElse, lessThan, minOf, minus, remainderOf, sum, times } from '../ir/terms.js';
import { accumulate, accumulateUnrolled, type Bounds } from './accumulate.js';
import type { Accumulator, Item } from './accumulator.js';
import { Stages } from './stages.js';

const FAN_IN = 64;
const BLOCK = FAN_IN * FAN_IN;

export interface Tree {
  readonly accumulator: Accumulator;
  /** The accumulator of one number of an item, if all are reduced in that way and each by itself. */
  readonly ofEachNumber?: Accumulator;
  readonly segments: number;
  readonly length: number;
  /** The elements from the least of these on are left out. */
  readonly liveCounts: readonly Stored[];
}

/** How many partial results a stage leaves of a segment. */
const partialsOf = (length: number): number => Math.ceil(length / FAN_IN) || 1;

/** The terms of the blocks that some elements of a stage take in. */
function reachOf(length: number): Reach {
  const partials = partialsOf(length);
  const edge = (element: number, blocksOn: number): number =>
    Math.floor(element / partials) * length +
    Math.min(length, (Math.floor((element % partials) / FAN_IN) + blocksOn) * BLOCK);
  return (start, end) => [edge(start, 0), edge(end - 1, 1)];
}

/** What `element` of a stage makes of its terms. Terms that are `long` are printed once, and not five times. */
function partialResult(
  { accumulator, length, liveCounts }: Tree,
  element: Node,
  termsAt: (index: Node) => Item,
  isLong: boolean,
): Item {
  const { start, finish } = accumulator;
  if (!length) return finish(start);
  const given = [element, uniformNumber(length), uniformNumber(partialsOf(length))];
  const blockOf = (i: Term, partials: Term): Term => divide(remainderOf(i, partials), FAN_IN);
  const first = indexing(given, (i, size, partials) =>
    sum(
      times(divide(i, partials), size),
      times(blockOf(i, partials), BLOCK),
      remainderOf(remainderOf(i, partials), FAN_IN),
    ),
  );
  const stride = indexing(given, (i, _, partials) =>
    minOf(FAN_IN, minus(partials, times(blockOf(i, partials), FAN_IN))),
  );
  const endOfBlock = indexing(given, (i, size, partials) =>
    sum(times(divide(i, partials), size), minOf(size, times(sum(blockOf(i, partials), 1), BLOCK))),
  );
  const end = leastOf(endOfBlock, liveCounts);
  const count = indexing([first, end, stride], (from, to, step) =>
    ifElse(lessThan(from, to), sum(divide(minus(minus(to, from), 1), step), 1), 0),
  );

  const bounds: Bounds = [constantNode(0), count];
  const itemAt = (position: Node): Item =>
    termsAt(indexing([first, stride, position], (from, step, k) => sum(from, times(step, k))));
  return finish(
    isLong
      ? accumulate(accumulator, start, bounds, itemAt)
      : accumulateUnrolled(accumulator, start, bounds, itemAt, 'loop'),
  );
}

/** A stage that computes whole terms. */
function overTerms(stages: Stages, tree: Tree, terms: readonly Node[], isLong: boolean): Stored[] {
  const reach = reachOf(tree.length);
  const termsAt = (index: Node): Item => {
    const atIndex = (node: Node): Node => {
      if (node.tag === 'index') return index;
      return (node.tag === 'load' || isStaged(node)) && spaceOf(node).count !== 1
        ? elementOf(node, index, reach)
        : node;
    };
    return rewrite(stages.masked(terms), atIndex, isStaged).map(withoutFlags);
  };
  const partials = partialResult(tree, ELEMENT_INDEX, termsAt, isLong);
  return stages.store(partials, tree.segments * partialsOf(tree.length), tree.accumulator.formats);
}

/** A stage with an element for each number of its results. So one small shader serves every shape and formula. */
function overNumbers(stages: Stages, tree: Tree, accumulator: Accumulator, items: readonly Stored[]): Stored[] {
  const { backend } = stages;
  const results = backend.allocate(tree.segments * partialsOf(tree.length), items);
  const outs = backend.numbersOf(results);
  backend.numbersOf(items).forEach((numbers, k) => {
    const width = numbers.count / items[0].count;
    const reach: Reach = (start, end) => {
      const [first, last] = reachOf(tree.length)(Math.floor(start / width), Math.ceil(end / width));
      return [first * width, last * width];
    };
    const given = [ELEMENT_INDEX, uniformNumber(width)];
    const numberAt = (index: Node): Item => [
      elementOf(
        loadNode(numbers),
        indexing([...given, index], (i, size, at) => sum(times(at, size), remainderOf(i, size))),
        reach,
      ),
    ];
    stages.compute(partialResult({ ...tree, accumulator }, indexing(given, divide), numberAt, false), [outs[k]]);
  });
  return results;
}

/** The stages that follow one which left `items`. */
function finishTree(stages: Stages, tree: Tree, items: Stored[]): Stored[] {
  const length = partialsOf(tree.length);
  return length === 1 ? items : reduceStored(stages, { ...tree, length, liveCounts: [] }, items);
}

/** The items of each segment, given those of each element. The terms hold no loop of their own. */
export const reduceTerms = (stages: Stages, tree: Tree, terms: readonly Node[], isLong: boolean): Stored[] =>
  finishTree(stages, tree, overTerms(stages, tree, terms, isLong));

/** The same for items that one call of `allocate` holds. */
export function reduceStored(stages: Stages, tree: Tree, items: readonly Stored[]): Stored[] {
  if (!tree.ofEachNumber || !tree.length) return reduceTerms(stages, tree, items.map(loadNode), false);
  return finishTree(stages, tree, overNumbers(stages, tree, tree.ofEachNumber, items));
}
