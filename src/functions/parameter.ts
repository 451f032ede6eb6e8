import { checkOptions, show } from '../check.js';
import type { Values } from '../data/arrays.js';
import { findLayout, type Layout, type LayoutName, type Shape, type ShapeOf } from '../data/layouts.js';
import { flattenFor } from '../data/operands.js';
import { fail } from '../errors.js';
import { uniformNode } from '../expression/build.js';
import type { Expression } from '../expression/expression.js';

/** A value that may change between runs of a job. */
export interface Parameter<S extends Shape = 'scalar'> extends Expression<S, never> {
  value: S extends 'scalar' ? number : Values;
}

const USUAL: Record<number, LayoutName> = { 3: 'vec3', 9: 'packed' };
const LIKELY: Record<number, LayoutName> = { 2: 'point', 4: 'xyzw', 6: 'symmetric', 12: 'padded', 16: 'affine' };

function layoutFor(value: unknown): Layout {
  if (typeof value !== 'object' || !value) return findLayout('scalar');
  const { length } = ((value as { elements?: unknown }).elements ?? value) as ArrayLike<number>;
  if (length === undefined || length === 1)
    fail('type', `A parameter is ${show(value)}. Pass a number or an array, such as [v.x, v.y, v.z].`);
  return findLayout(
    USUAL[length] ??
      fail(
        'option',
        `A parameter of ${length} values needs a layout. Name one, such as { layout: '${LIKELY[length] ?? 'vec3'}' }.`,
      ),
  );
}

function valuesOf(value: unknown, layout: Layout): ArrayLike<number> {
  const values = layout.shape === 'scalar' ? [value as number] : flattenFor('A parameter', value, layout);
  if (values?.length !== layout.size) {
    const found = values?.length === undefined ? show(value) : `${values.length} values`;
    fail(
      'length',
      `A parameter was set to ${found}, and layout '${layout.name}' needs ${layout.size} values. Pass so many.`,
    );
  }
  const bad = layout.positions.find((at) => at >= 0 && !Number.isFinite(values[at]));
  if (bad !== undefined) fail('type', `A parameter was set to ${show(values[bad])}. Use a finite number.`);
  return values;
}

/**
 * A scalar, a vector or a matrix that changes with no recompile. A job uses the value that it has when `run` or
 * `encode` is called. An array is not copied, so it may also be changed in place.
 * @param initial A number, three values for a vector, nine for a matrix, or one element in the `layout` of a second
 * argument.
 * @returns An expression that is broadcast, and whose `value` you may set.
 * @throws `option` for a number of values that needs a `layout`, and `length` if they do not fit that.
 * @example
 * const dt = parameter(1 / 60);
 * const view = parameter(camera.matrixWorldInverse, { layout: 'mat4' });
 * dt.value = 1 / 120;
 */
export function parameter(initial: number): Parameter;
export function parameter<L extends LayoutName>(initial: Values, options: { layout: L }): Parameter<ShapeOf<L>>;
export function parameter(initial: readonly [number, number, number]): Parameter<'vector'>;
export function parameter(initial: Values): Parameter<'matrix'>;
export function parameter(initial: unknown, options: { layout?: LayoutName } = {}): Parameter<Shape> {
  // As in `values.map(parameter)`, a scalar may be followed by its index or key.
  if (typeof initial !== 'number' || Object(options) === options) checkOptions(options, ['layout']);
  const layout = options?.layout ? findLayout(options.layout) : layoutFor(initial);
  let current = initial;
  valuesOf(current, layout);
  return {
    ...uniformNode({ layout, mutable: true, values: () => valuesOf(current, layout) }),
    get value(): never {
      return current as never;
    },
    set value(next: number | Values) {
      valuesOf(next, layout);
      current = next;
    },
  };
}
