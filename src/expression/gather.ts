// Reading by index.
import { toArray, typeOfArray } from '../data/arrays.js';
import { fail } from '../errors.js';
import { node, toNode, type Node } from './node.js';
import { lessThan, and } from '../math/algebra.js';
import { converted } from '../math/convert.js';
import { ifBelow, readingAt, setting } from './indexing.js';
import { copied, isShared, requireCount, shared, type Shared } from './staged-nodes.js';

/** Gathers at one array, or from one expression, share its memory. */
const [tables, copies] = [new WeakMap<object, Shared>(), new WeakMap<Node, Shared>()];

/** Gathers from one source share its count, so that equal ones are equal steps. */
const counts = new WeakMap<object, Node>();

function tableOf(name: string, given: ArrayLike<number>, targets?: number, remedy: string = ''): Shared {
  const isSigned = Array.isArray(given) ? given.some((value) => value < 0) : typeOfArray(given) === 'i32';
  const values = Uint32Array.from(toArray(name, given, isSigned ? 'i32' : 'u32'));
  const bad = targets === undefined ? -1 : values.findIndex((value) => value >= targets);
  if (bad >= 0)
    fail(
      'range',
      `${name}[${bad}] is ${given[bad]}, and the count is ${targets}. Use indices from 0 up to that${remedy}.`,
    );
  const known = tables.get(given);
  if (
    known?.work.way === 'table' &&
    known.count === values.length &&
    known.work.values.every((value, k) => value === values[k])
  )
    return known;
  const table = shared('An array of indices', 'scalar', 'u32', values.length, [], { way: 'table', values });
  return tables.set(given, table).get(given)!;
}

/** An argument that gives each element an index, as u32. An array is copied, and checked against `targets`. */
export function toIndices(name: string, value: unknown, targets?: number, remedy?: string): Node {
  if (Array.isArray(value) || ArrayBuffer.isView(value))
    return tableOf(name === 'by' ? name : 'indices', value as number[], targets, remedy);
  const index = toNode(name, value, ['scalar']);
  if (index.kind === 'f32' || index.kind === 'complex') {
    fail('type', `${name} is ${index.kind}. Upload it with { type: 'u32' }, or convert it with u32(x).`);
  }
  if (index.kind !== 'i32') return index;
  // A negative index is past the end of any batch.
  return node('gather', 'scalar', [index], ([[at]], { builder }) => [converted(builder, at, 'i32', 'u32')], {
    kind: 'u32',
    operandTypes: ['i32'],
  });
}

/** A node that is in memory by the time it is gathered from. */
export function toSource(name: string, value: unknown): Node {
  const source = toNode(name, value);
  if (source.view || isShared(source)) return source;
  if (!copies.has(source)) copies.set(source, copied(source, requireCount(name, [source])));
  return copies.get(source)!;
}

/** Element `index` of a source. Where that is out of range, it is `otherwise`, and without that it has no value. */
export function gatherNode(source: Node, index: Node, otherwise?: Node | number): Node {
  const count = isShared(source) ? source.count : source.view!.count;
  const key = source.view ?? source;
  // An empty batch cannot be bound, and with this constant it need not be.
  if (!counts.has(key)) counts.set(key, count ? setting(count) : toNode('count', 0));
  const end = counts.get(key)!;
  const lower = source.view ? readingAt(source.view) : source.lower;
  const gathered = node('gather', source.shape, [index, end], lower, {
    kind: source.kind,
    gathers: source,
    operandTypes: ['u32', 'u32'],
    present: ([ofIndex], [[at], [limit]]) => (count ? and(ofIndex, lessThan(at, limit)) : 0),
  });
  return otherwise === undefined ? gathered : ifBelow(index, end, gathered, otherwise);
}
