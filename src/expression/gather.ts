// Reading by index.
import { toArray, typeOfArray } from '../data/arrays.js';
import { fail } from '../errors.js';
import { converted } from '../math/convert.js';
import { toNode } from './arguments.js';
import { constantNode, operation, uniformNumber } from './build.js';
import { withoutInputs } from './graph.js';
import { elementOf, ifBelow } from './indexing.js';
import { isStaged, type GatherNode, type Node, type StoreNode, type TableNode } from './node.js';
import { countOf, requireCount } from './space.js';
import { storeNode, tableNode } from './staged-nodes.js';

/** Gathers at one array, or from one expression, share its memory. */
const [tables, copies] = [new WeakMap<object, TableNode>(), new WeakMap<Node, StoreNode>()];

/** Gathers from one source share its count, so that equal ones are one instruction. */
const counts = new WeakMap<object, Node>();

function tableOf(name: string, given: ArrayLike<number>, targets?: number, remedy: string = ''): TableNode {
  const isSigned = Array.isArray(given) ? given.some((value) => value < 0) : typeOfArray(given) === 'i32';
  const values = Uint32Array.from(toArray(name, given, isSigned ? 'i32' : 'u32'));
  const bad = targets === undefined ? -1 : values.findIndex((value) => value >= targets);
  if (bad >= 0)
    fail(
      'range',
      `${name}[${bad}] is ${given[bad]}, and the count is ${targets}. Use indices from 0 up to that${remedy}.`,
    );
  const known = tables.get(given);
  if (known?.count === values.length && known.values.every((value, k) => value === values[k])) return known;
  return tables.set(given, tableNode(values)).get(given)!;
}

/** An argument that gives each element an index, as u32. An array is copied, and checked against `targets`. */
export function toIndices(name: string, value: unknown, targets?: number, remedy?: string): Node {
  if (Array.isArray(value) || ArrayBuffer.isView(value))
    return tableOf(name === 'by' ? name : 'indices', value as number[], targets, remedy);
  const index = toNode(name, value, ['scalar']);
  if (index.type === 'f32' || index.type === 'complex') {
    fail('type', `${name} is ${index.type}. Upload it with { type: 'u32' }, or convert it with u32(x).`);
  }
  if (index.type !== 'i32') return index;
  // A negative index is past the end of any batch.
  return operation('gather', 'scalar', [index], ([[at]], { builder }) => [converted(builder, at, 'i32', 'u32')], {
    type: 'u32',
    operandTypes: ['i32'],
  });
}

/** A node that is in memory by the time it is gathered from. */
export function toSource(name: string, value: unknown): Node {
  const source = toNode(name, value);
  if (withoutInputs(source).tag === 'load' || isStaged(source)) return source;
  if (!copies.has(source)) copies.set(source, storeNode(source, requireCount(name, [source])));
  return copies.get(source)!;
}

/** Element `index` of a source. Where that is out of range, it is `otherwise`, and without that it has no value. */
export function gatherNode(source: Node, index: Node, otherwise?: Node | number): Node {
  const [count, key] = [countOf(source)!, withoutInputs(source)];
  // An empty batch cannot be bound, and with this constant it need not be.
  if (!counts.has(key)) counts.set(key, count ? uniformNumber(count) : constantNode(0));
  const end = counts.get(key)!;
  const gathered: GatherNode = { ...elementOf(source, index), operands: [index, end] };
  return otherwise === undefined ? gathered : ifBelow(index, end, gathered, otherwise);
}
