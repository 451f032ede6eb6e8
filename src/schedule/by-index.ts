// A reduction by index stores its terms, and reduces the list of each target. A scatter-add of more terms than one
// binding holds adds them atomically instead.
import { lengthOf } from '../data/elements.js';
import type { Stored } from '../data/stored.js';
import type { View } from '../data/view.js';
import { whereLive } from '../expression/indexing.js';
import type { ReduceByIndexNode } from '../expression/node.js';
import { pairsOf } from '../expression/staged-nodes.js';
import { NO_INDEX, type NumberType } from '../ir/types.js';
import { accumulatorOf, itemOf, together, yieldedOf } from './accumulator.js';
import { sumAtomically } from './atomic-sums.js';
import { sortTables, tablesOf, type SortedTerms } from './bin.js';
import { INDICES } from './formats.js';
import { reduceLists } from './lists.js';
import { Stages } from './stages.js';

/** The results of nodes that have the same indices. The terms of each are computed in its `type`. */
export function reduceByIndex(
  stages: Stages,
  group: readonly { node: ReduceByIndexNode; type: NumberType }[],
  liveCounts: readonly View[],
): Stored[] {
  const { backend } = stages;
  const [{ node: first }] = group;
  const [elements, { count }] = [first.domain.count, first];
  const given = pairsOf(first).map(([, index]) => index);
  const accumulators = group.map(({ node, type }) => accumulatorOf(node, node.operands[0].shape, type));
  const accumulator = together(accumulators);
  const { formats } = accumulator;
  if (!elements) return yieldedOf(accumulators, stages.store(accumulator.finish(accumulator.start), count, formats));
  const bytes = given.length * elements * formats.reduce((all, format) => all + 4 * lengthOf(format), 0);
  if (bytes > backend.capacity && group.every(({ node }) => node.reducer === 'sum'))
    return sumAtomically(stages, group, liveCounts);

  // With too many targets this throws, before any time goes into their lists.
  const results = backend.allocate(count, formats);
  const terms = backend.allocate(given.length * elements, formats);
  const slotsOf = (all: readonly Stored[]): Stored[] =>
    given.flatMap((_, k) => all.map((stored) => backend.part(stored, k * elements, elements)));
  const values = given.flatMap((_, k) => group.flatMap(({ node }) => itemOf(node, node.operands[2 * k])));
  const tables = tablesOf(given, elements, liveCounts);
  let sorted: SortedTerms;
  if (tables) {
    stages.compute(values, slotsOf(terms));
    sorted = sortTables(backend, tables, count);
  } else {
    const [indices] = backend.allocate(terms[0].count, [INDICES]);
    const targets = given.map((index) => whereLive(liveCounts, index, NO_INDEX));
    stages.compute([...values, ...targets], [...slotsOf(terms), ...slotsOf([indices])]);
    sorted = { ...backend.lists(indices, count), indices, longest: indices.count };
  }
  stages.compute(reduceLists(stages, accumulator, terms, sorted), results);
  return yieldedOf(accumulators, results);
}
