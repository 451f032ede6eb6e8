// Reduces segments of elements by a tree, two levels at a time. On hardware a workgroup takes a block through both, and
// keeps the partial results in its own memory. Barriers are slow in software, so there each level is a stage. Both
// ways make the same additions in the same order. The first level computes its terms as it goes.
import type { Reach, Stored } from '../data/stored.js';
import { constantNode, ELEMENT_INDEX, loadNode, uniformNumber } from '../expression/build.js';
import { rewrite } from '../expression/graph.js';
import { elementOf, indexing } from '../expression/indexing.js';
import { isStaged, type Node } from '../expression/node.js';
import { spaceOf } from '../expression/space.js';
import { withoutFlags } from '../expression/validity.js';
import { roundUp } from '../integers.js';
import { divide, minOf, minus, remainderOf, sum, times } from '../ir/terms.js';
import type { ItemAt } from './accumulate.js';
import type { Accumulator, Item } from './accumulator.js';
import { asScratch, Stages } from './stages.js';
import { BLOCK, FAN_IN, treeLevels, type Level, type Levels, type Segments } from './tree-levels.js';

export interface Tree extends Segments {
  readonly accumulator: Accumulator;
  /** The accumulator of one number of an item, if all are reduced in that way and each by itself. */
  readonly ofEachNumber?: Accumulator;
}

/** What a level reads: expressions for the item of each element, and the memory of one `allocate` if they only load that. */
interface Source {
  readonly items: readonly Node[];
  readonly stored?: readonly Stored[];
}

const sourceOf = (stored: readonly Stored[]): Source => ({ items: stored.map(loadNode), stored });

/** A level as a stage. It has `places` elements for each segment, and each range of them has a `reach` in its source. */
interface LevelStage {
  readonly level: Level;
  readonly places: number;
  readonly reach: Reach;
}

/** Each `together` neighbouring places share a block of `size` items, in segments of `length`. */
function reachOf(places: number, together: number, size: number, length: number): Reach {
  const edge = (element: number, blocksOn: number): number =>
    Math.floor(element / places) * length +
    Math.min(length, (Math.floor((element % places) / together) + blocksOn) * size);
  return (start, end) => [edge(start, 0), edge(end - 1, 1)];
}

/** The first level, with room for `pitch` partial results in each segment. The spare places repeat the last one. */
function firstStage({ first, partials }: Levels, length: number, pitch: number): LevelStage {
  const within = (place: Node): Node =>
    pitch > partials ? indexing([place, uniformNumber(partials)], (at, end) => minOf(at, minus(end, 1))) : place;
  return {
    level: (accumulator, segment, place, termAt) => first(accumulator, segment, within(place), termAt),
    places: pitch,
    reach: reachOf(pitch, FAN_IN, BLOCK, length),
  };
}

function secondStage({ second, partials }: Levels, pitch: number): LevelStage {
  const places = Math.ceil(partials / FAN_IN);
  return {
    level(accumulator, segment, block, itemAt) {
      const first = indexing([segment, uniformNumber(pitch)], times);
      return second(accumulator, segment, block, (place) => itemAt(indexing([first, place], sum)));
    },
    places,
    reach: reachOf(places, 1, FAN_IN, pitch),
  };
}

/** Both levels of a short segment, in one invocation. */
const nestedStage = ({ first, second }: Levels, length: number): LevelStage => ({
  level: (accumulator, segment, _place, termAt) =>
    second(accumulator, segment, constantNode(0), (place) => first(accumulator, segment, place, termAt)),
  places: 1,
  reach: reachOf(1, 1, length, length),
});

function resultOfElement({ level, places }: LevelStage, accumulator: Accumulator, element: Node, itemAt: ItemAt): Item {
  if (places === 1) return level(accumulator, element, constantNode(0), itemAt);
  const given = [element, uniformNumber(places)];
  return level(accumulator, indexing(given, divide), indexing(given, remainderOf), itemAt);
}

/** The results of a stage that has an element for each item that it leaves. */
function overItems(stages: Stages, { accumulator }: Tree, stage: LevelStage, { items }: Source): Item {
  return resultOfElement(stage, accumulator, ELEMENT_INDEX, (index) => {
    const atIndex = (node: Node): Node => {
      if (node.tag === 'index') return index;
      return (node.tag === 'load' || isStaged(node)) && spaceOf(node).count !== 1
        ? elementOf(node, index, stage.reach)
        : node;
    };
    return rewrite(stages.masked(items), atIndex, isStaged).map(withoutFlags);
  });
}

/** A stage with an element for each number of its results. So one small shader serves every shape and formula. */
function overNumbers(
  stages: Stages,
  accumulator: Accumulator,
  stage: LevelStage,
  items: readonly Stored[],
  results: readonly Stored[],
): void {
  const { backend } = stages;
  const outs = backend.numbersOf(results);
  backend.numbersOf(items).forEach((numbers, k) => {
    const width = numbers.count / items[0].count;
    const reach: Reach = (start, end) => {
      const [first, last] = stage.reach(Math.floor(start / width), Math.ceil(end / width));
      return [first * width, last * width];
    };
    const given = [ELEMENT_INDEX, uniformNumber(width)];
    const numberAt: ItemAt = (index) => [
      elementOf(
        loadNode(numbers),
        indexing([...given, index], (i, size, at) => sum(times(at, size), remainderOf(i, size))),
        reach,
      ),
    ];
    stages.compute(resultOfElement(stage, accumulator, indexing(given, divide), numberAt), [outs[k]]);
  });
}

function computeLevel(stages: Stages, tree: Tree, stage: LevelStage, source: Source): Stored[] {
  const results = stages.backend.allocate(tree.segments * stage.places, tree.accumulator.formats);
  if (source.stored && tree.ofEachNumber) overNumbers(stages, tree.ofEachNumber, stage, source.stored, results);
  else stages.compute(overItems(stages, tree, stage, source), results);
  return results;
}

function inStages(stages: Stages, tree: Tree, levels: Levels, source: Source): Stored[] {
  const { partials, isShort } = levels;
  if (isShort) return computeLevel(stages, tree, nestedStage(levels, tree.length), source);
  const partial = computeLevel(stages, tree, firstStage(levels, tree.length, partials), source);
  return partials > 1 ? computeLevel(stages, tree, secondStage(levels, partials), sourceOf(partial)) : partial;
}

/** It gives nothing where the back end has no workgroup memory, or too little. */
function inWorkgroups(stages: Stages, tree: Tree, levels: Levels, source: Source): Stored[] | undefined {
  const { backend } = stages;
  const { partials } = levels;
  const { formats } = tree.accumulator;
  // No block then lies in two workgroups.
  const pitch = partials < FAN_IN ? 2 ** Math.ceil(Math.log2(partials)) : roundUp(partials, FAN_IN);
  const shared = partials > 1 && backend.workgroups?.allocate(tree.segments * pitch, formats);
  if (!shared) return undefined;
  const [first, second] = [firstStage(levels, tree.length, pitch), secondStage(levels, pitch)];
  const results = backend.allocate(tree.segments * second.places, formats);
  backend.workgroups!.compute(
    stages.compile(asScratch(overItems(stages, tree, first, source), formats)),
    shared,
    stages.compile(asScratch(overItems(stages, tree, second, sourceOf(shared)), formats)),
    results,
  );
  return results;
}

function reduceSource(stages: Stages, tree: Tree, source: Source, hasLongTerms: boolean): Stored[] {
  const { accumulator, segments, length } = tree;
  if (!length) return stages.store(accumulator.finish(accumulator.start), segments, accumulator.formats);
  const levels = treeLevels(tree, hasLongTerms);
  const blocks = inWorkgroups(stages, tree, levels, source) ?? inStages(stages, tree, levels, source);
  if (length <= BLOCK) return blocks;
  return reduceStored(stages, { ...tree, length: Math.ceil(length / BLOCK), liveCounts: [] }, blocks);
}

/** The items of each segment, given those of each element. The terms hold no loop of their own. */
export const reduceTerms = (stages: Stages, tree: Tree, terms: readonly Node[], isLong: boolean): Stored[] =>
  reduceSource(stages, tree, { items: terms }, isLong);

/** The same for items that one call of `allocate` holds. */
export const reduceStored = (stages: Stages, tree: Tree, items: readonly Stored[]): Stored[] =>
  reduceSource(stages, tree, sourceOf(items), false);
