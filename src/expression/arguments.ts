// The arguments of public functions as nodes, checked for callers without types.
import { show } from '../check.js';
import type { ScalarType } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import { isView } from '../data/stored.js';
import type { View } from '../data/view.js';
import { fail } from '../errors.js';
import { wrap } from '../ir/types.js';
import { constantNode } from './build.js';
import { withoutInputs } from './graph.js';
import { isNode, type Node } from './node.js';

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  show(value) === 'Object' && !isNode(value);

/** For each shape that is not taken, the function that the caller may have meant. */
export type Hints = Partial<Record<Shape, string>>;

const AS_MATRIX: Hints = { transform: 'linear(T)', quaternion: 'rotation(q)' };

/** An argument as a node. A number is a constant scalar. */
export function toNode(name: string, value: unknown, shapes?: readonly Shape[], hints: Hints = {}): Node {
  const found = typeof value === 'number' ? constantNode(value) : value;
  if (!isNode(found)) {
    const fields = isRecord(value) ? Object.keys(value).filter((key) => isNode(value[key])) : [];
    fail(
      'type',
      fields.length
        ? `${name} is a record. Pass one of its expressions: ${fields.join(', ')}.`
        : `${name} is ${show(value)}. Pass a number, an expression such as vector(x, y, z), or a batch from upload, allocate or wrap.`,
    );
  }
  if (shapes && !shapes.includes(found.shape)) {
    const hint = hints[found.shape] ?? (shapes.includes('matrix') ? AS_MATRIX[found.shape] : undefined);
    fail(
      'shape',
      `${name} is a ${found.shape}. Pass a ${[...new Set(shapes)].join(' or a ')}${hint ? `, or use ${hint}` : ''}.`,
    );
  }
  return found;
}

/** The view behind an argument that must be a batch. It may have a live count. */
export function toLiveView(name: string, value: unknown, shapes?: readonly Shape[]): View {
  const node = withoutInputs(toNode(name, value, shapes));
  return node.tag === 'load' && isView(node.source)
    ? node.source
    : fail('type', `${name} is ${typeof value === 'number' ? value : 'a formula'}. Pass a batch.`);
}

/** The same where every element is used. */
export function toView(name: string, value: unknown, shapes?: readonly Shape[]): View {
  const view = toLiveView(name, value, shapes);
  if (view.liveCounts)
    fail(
      'option',
      `${name} has a live count, which only formulas follow. Pass the whole batch, or a part with a number as its count.`,
    );
  return view;
}

/** The view behind a live count. */
export function toLiveCount(value: unknown): View {
  if (typeof value === 'number')
    fail(
      'type',
      `count is ${value}. Pass a batch of one u32, or for a fixed number take part({ count: ${value} }) of each batch.`,
    );
  const view = toView('count', value, ['scalar']);
  if (view.element.numberType !== 'u32') fail('type', `count is ${view.element.name}. Pass a batch of u32.`);
  if (view.count !== 1) fail('length', `count has ${view.count} elements. Pass a part of one u32.`);
  return view;
}

/** Throws for a number that `type` cannot hold. Integers wrap, unless they must be `exact`. */
export function checkNumber(value: number, type: ScalarType, exact?: boolean): number {
  if (Number.isNaN(value)) {
    fail('type', `A number is NaN. On expressions, use functions such as mul, and not JavaScript's operators.`);
  }
  if (type !== 'f32' && (!Number.isSafeInteger(value) || (exact && wrap(value, type) !== value))) {
    fail('type', `${value} is no ${type}. Use a whole number in its range, or f32 data.`);
  }
  return value;
}
