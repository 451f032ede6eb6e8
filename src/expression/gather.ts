// Reading by index.
import { memoized } from '../cache.js';
import { wholeNumber } from '../check.js';
import { toArray, typeOfArray } from '../data/arrays.js';
import { fail } from '../errors.js';
import { NO_INDEX } from '../ir/types.js';
import { converted } from '../math/convert.js';
import { toNode } from './arguments.js';
import { constantNode, operation, uniformNumber } from './build.js';
import { withoutInputs } from './graph.js';
import { elementOf, ifBelow, leastOf } from './indexing.js';
import { isStaged, type GatherNode, type Node, type StoreNode, type TableNode } from './node.js';
import { domainOf, spaceOf } from './space.js';
import { storeNode, tableNode } from './staged-nodes.js';

/** Gathers at one array share its memory. */
const tables = new WeakMap<object, TableNode>();

function tableOf(name: string, given: ArrayLike<number>, targets?: number, remedy: string = ''): TableNode {
  const isSigned = Array.isArray(given) ? given.some((value) => value < 0) : typeOfArray(given) === 'i32';
  const values = Uint32Array.from(toArray(name, given, isSigned ? 'i32' : 'u32'));
  const bad = targets === undefined ? -1 : values.findIndex((value) => value >= targets);
  if (bad >= 0) {
    fail(
      'range',
      `${name}[${bad}] is ${given[bad]}, and the count is ${targets}. Use indices from 0 up to that${remedy}. To have such elements left out, upload the indices as a batch of i32.`,
    );
  }
  const known = tables.get(given);
  if (known?.count === values.length && known.values.every((value, k) => value === values[k])) return known;
  return tables.set(given, tableNode(values)).get(given)!;
}

/** A negative index is past the end of any batch. */
const asUnsigned = /* @__PURE__ */ memoized((index: Node): Node =>
  operation('gather', 'scalar', [index], ([[at]], { builder }) => [converted(builder, at, 'i32', 'u32')], {
    type: 'u32',
    operandTypes: ['i32'],
  }),
);

/** An argument that gives each element an index, as u32. An array is copied, and checked against `targets`. */
export function toIndices(name: string, value: unknown, targets?: number, remedy?: string): Node {
  if (Array.isArray(value) || ArrayBuffer.isView(value))
    return tableOf(name === 'by' ? name : 'indices', value as number[], targets, remedy);
  const index = toNode(name, value, ['scalar']);
  if (index.type === 'f32' || index.type === 'complex') {
    fail(
      'type',
      `${name} is ${index.type}. Upload it as u32 or i32, or convert it with i32(x), under which a negative index stays out of range.`,
    );
  }
  return index.type === 'i32' ? asUnsigned(index) : index;
}

/** An argument that says how many elements a result has. */
export function checkIndexable(name: string, value: unknown): number {
  const count = wholeNumber(name, value);
  if (count >= NO_INDEX) fail('limit', `${name} is ${count}, and a u32 can index ${NO_INDEX - 1} elements. Use fewer.`);
  return count;
}

/** An expression in memory. All that gather from it share that. */
export const storedCopyOf = /* @__PURE__ */ memoized((source: Node): StoreNode =>
  storeNode(source, domainOf('The source of gather', [source])),
);

/** A node that is in memory by the time it is gathered from. */
export const toSource = (source: Node): Node =>
  withoutInputs(source).tag === 'load' || isStaged(source) ? source : storedCopyOf(source);

/** How many elements a node in memory has in a run. Gathers from one source share it, so that equal ones are one instruction. */
export const endOf = /* @__PURE__ */ memoized((source: Node): Node => {
  const { count, liveCounts } = spaceOf(source);
  // An empty batch cannot be bound, and with this constant it need not be.
  return count ? leastOf(uniformNumber(count), liveCounts) : constantNode(0);
});

/** Element `index` of a source. Where that is out of range, it is `otherwise`, and without that it is missing. */
export function gatherNode(source: Node, index: Node, otherwise?: Node | number): Node {
  const end = endOf(withoutInputs(source));
  const gathered: GatherNode = { ...elementOf(source, index), operands: [index, end] };
  return otherwise === undefined ? gathered : ifBelow(index, end, gathered, otherwise);
}
