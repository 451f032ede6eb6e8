// A reduction by index stores its terms, and reduces the list of each target. A scatter-add of more terms than one
// binding holds adds them atomically instead.
import { lengthOf } from '../data/elements.js';
import { sortByIndex } from '../data/sort.js';
import type { Stored } from '../data/stored.js';
import type { View } from '../data/view.js';
import { whereLive } from '../expression/indexing.js';
import type { ReduceByIndexNode } from '../expression/node.js';
import type { Backend } from '../expression/scheduler.js';
import { pairsOf } from '../expression/staged-nodes.js';
import { NO_INDEX, type NumberType } from '../ir/types.js';
import { accumulatorOf, itemOf, together, yieldedOf } from './accumulator.js';
import { sumAtomically } from './atomic-sums.js';
import { INDICES } from './formats.js';
import { reduceLists, type SortedTerms } from './lists.js';
import { Stages } from './stages.js';

function sortTables(backend: Backend, tables: readonly Uint32Array[], targets: number): SortedTerms {
  const indices = new Uint32Array(tables.length * tables[0].length);
  tables.forEach((table, k) => indices.set(table, k * table.length));
  const { starts, order } = sortByIndex(indices, targets);
  const edges = backend.table(starts);
  return {
    firsts: backend.part(edges, 0, targets),
    ends: backend.part(edges, 1, targets),
    order: backend.table(order),
    indices: backend.table(indices),
    longest: starts.reduce((most, end, j) => Math.max(most, end - starts[Math.max(j - 1, 0)]), 0),
  };
}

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
  const tables = given.flatMap((index) => (index.tag === 'table' && index.count === elements ? [index.values] : []));
  let sorted: SortedTerms;
  if (!liveCounts.length && tables.length === given.length) {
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
