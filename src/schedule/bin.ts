// Sorts elements by their index: once on the CPU where the indices are arrays, and otherwise in each run.
import { sortByIndex } from '../data/sort.js';
import type { Stored } from '../data/stored.js';
import type { View } from '../data/view.js';
import { whereLive } from '../expression/indexing.js';
import type { BinNode, Node } from '../expression/node.js';
import type { Backend, Lists } from '../expression/scheduler.js';
import { NO_INDEX } from '../ir/types.js';
import { INDICES } from './formats.js';
import { Stages } from './stages.js';

export interface SortedTerms extends Lists {
  /** The target of each term. */
  readonly indices: Stored;
  /** No list is longer than this. */
  readonly longest: number;
}

/** The values of some indices, if they are known when the job is prepared. */
export function tablesOf(
  indices: readonly Node[],
  elements: number,
  liveCounts: readonly View[],
): Uint32Array[] | undefined {
  const tables = indices.flatMap((index) => (index.tag === 'table' && index.count === elements ? [index.values] : []));
  return !liveCounts.length && tables.length === indices.length ? tables : undefined;
}

export function sortTables(backend: Backend, tables: readonly Uint32Array[], targets: number): SortedTerms {
  const indices = new Uint32Array(tables.length * tables[0].length);
  tables.forEach((table, k) => indices.set(table, k * table.length));
  const { starts, order } = sortByIndex(indices, targets);
  return {
    starts: backend.table(starts),
    order: backend.table(order),
    indices: backend.table(indices),
    longest: starts.reduce((most, end, j) => Math.max(most, end - starts[Math.max(j - 1, 0)]), 0),
  };
}

/** The first place of each list, and the place after its last. */
export const boundsOf = (backend: Backend, { starts }: Lists): Stored[] =>
  [0, 1].map((first) => backend.part(starts, first, starts.count - 1));

/** The results of one call of `bin`. */
export function binElements(stages: Stages, nodes: readonly BinNode[], liveCounts: readonly View[]): Stored[] {
  const { backend } = stages;
  const [{ operands, domain, cells }] = nodes;
  const tables = tablesOf(operands, domain.count, liveCounts);
  const stored = (): Stored => stages.store([whereLive(liveCounts, operands[0], NO_INDEX)], domain.count, [INDICES])[0];
  const lists = tables ? sortTables(backend, tables, cells) : backend.lists(stored(), cells);
  const [starts, ends] = boundsOf(backend, lists);
  return nodes.map(({ yields }) => ({ order: lists.order, starts, ends })[yields]);
}
