// A scatter-add stores its terms, and sums the list of each target. With more terms than one binding holds, it adds them
// atomically instead.
import { lengthOf, type Format } from '../data/elements.js';
import { sortByIndex } from '../data/sort.js';
import type { Stored } from '../data/stored.js';
import { loadNode } from '../expression/build.js';
import { ELEMENT_INDEX, ifBelow, invalidWhereAbsent } from '../expression/indexing.js';
import type { ScatterAddNode } from '../expression/node.js';
import type { Backend } from '../expression/scheduler.js';
import { pairsOf } from '../expression/staged-nodes.js';
import { NO_INDEX } from '../ir/types.js';
import { accumulatorOf, together } from './accumulator.js';
import { sumAtomically } from './atomic-sums.js';
import { INDICES } from './formats.js';
import { sumLists, type SortedTerms } from './lists.js';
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

/** The results of nodes that have the same indices, each in its format. */
export function scatterAdd(
  stages: Stages,
  nodes: readonly ScatterAddNode[],
  formats: readonly Format[],
  liveCount?: Stored,
): Stored[] {
  const { backend } = stages;
  const [{ elements, count }] = nodes;
  const given = pairsOf(nodes[0]).map(([, index]) => index);
  const bytes = given.length * elements * formats.reduce((all, format) => all + 4 * lengthOf(format), 0);
  if (!bytes || bytes > backend.capacity)
    return nodes.map((node, k) => sumAtomically(stages, node, formats[k], liveCount));

  const terms = backend.allocate(given.length * elements, formats);
  const slotsOf = (all: readonly Stored[]): Stored[] =>
    given.flatMap((_, k) => all.map((stored) => backend.part(stored, k * elements, elements)));
  const values = given.flatMap((_, k) => nodes.map((node) => invalidWhereAbsent(pairsOf(node)[k][0])));
  const tables = given.flatMap((index) => (index.tag === 'table' && index.count === elements ? [index.values] : []));
  let sorted: SortedTerms;
  if (!liveCount && tables.length === given.length) {
    stages.compute(values, slotsOf(terms));
    sorted = sortTables(backend, tables, count);
  } else {
    const [indices] = backend.allocate(terms[0].count, [INDICES]);
    const targets = given
      .map(invalidWhereAbsent)
      .map((index) => (liveCount ? ifBelow(ELEMENT_INDEX, loadNode(liveCount), index, NO_INDEX) : index));
    stages.compute([...values, ...targets], [...slotsOf(terms), ...slotsOf([indices])]);
    sorted = { ...backend.lists(indices, count), indices, longest: indices.count };
  }
  const sums = formats.map(({ layout, element }) =>
    accumulatorOf({ reducer: 'sum', yields: 'value' }, layout.shape, element.numberType),
  );
  return sumLists(stages, together(sums), terms, sorted);
}
