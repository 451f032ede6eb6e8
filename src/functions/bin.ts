import { checkNoOptions } from '../check.js';
import { over } from '../expression/build.js';
import type { Expression } from '../expression/expression.js';
import { checkIndexable, toIndices } from '../expression/gather.js';
import type { BinNode } from '../expression/node.js';
import { domainOf } from '../expression/space.js';
import { indexOrNone } from '../expression/validity.js';
import { scheduled } from '../schedule/scheduler.js';
import type { Indices } from './gather.js';

/** A type and no interface, so that it counts as a record of expressions. */
export type Bins = {
  /** The elements, cell by cell. After the last cell's, it holds 2³² − 1 for each that is in no cell. */
  order: Expression<'scalar', Uint32Array>;
  /** For each cell, the place of its first element in `order`. */
  starts: Expression<'scalar', Uint32Array>;
  /** For each cell, the place after its last. */
  ends: Expression<'scalar', Uint32Array>;
};

/**
 * Sorts elements into cells: cell c holds `order[starts[c]]` up to `order[ends[c] − 1]`, in their order. A cell holds
 * any number, and an element whose cell is out of range is in none.
 * @param cell The cell of each element, as an expression of integers or an array.
 * @param cells How many cells there are.
 * @returns The order of the elements, and the bounds of each cell in it.
 * @throws `type` for cells that are floats, and `option` unless `cells` is a whole number.
 * @example
 * const { order, starts, ends } = bin(cell, cells);
 * const massOfCell = sum([starts, ends], (k) => gather(mass, gather(order, k)));
 */
export function bin(cell: Indices, cells: number): Bins {
  checkNoOptions('bin', arguments[2]);
  checkIndexable('The number of cells of bin', cells);
  const index = toIndices('The cell of bin', cell);
  const domain = { ...domainOf('The cell of bin', [index]), terms: [index] };
  const [order, starts, ends] = (['order', 'starts', 'ends'] as const).map((yields: BinNode['yields']) =>
    scheduled({
      tag: 'bin',
      name: 'bin',
      shape: 'scalar',
      ...over([indexOrNone(index)]),
      type: 'u32',
      yields,
      cells,
      domain,
      count: yields === 'order' ? domain.count : cells,
    }),
  );
  return { order, starts, ends };
}
