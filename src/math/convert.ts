// Between floats and integers. A device's own conversion of a float is reliable only within the integer's range,
// so the float is brought there first.
import type { ScalarType } from '../data/arrays.js';
import type { Builder } from '../ir/builder.js';
import type { Term, Value } from '../ir/instructions.js';
import * as OPS from '../ir/operations.js';
import { apply, equals, ifElse, lessThan, maxOf, minOf, minus } from '../ir/terms.js';

/** The least and the greatest f32 that each integer type holds, at which WGSL saturates. */
const RANGES: Record<'i32' | 'u32', readonly [number, number]> = {
  i32: [-2147483648, 2147483520],
  u32: [0, 4294967040],
};

const nearest = (x: Term): Term => apply(OPS.round, x);

export const isWhole = (x: Term): Term => equals(x, nearest(x));

/** It does not call WGSL's `floor`, which is a name that a generated function and its inputs may have. */
export const floorOf = (x: Term): Term => minus(nearest(x), ifElse(lessThan(x, nearest(x)), 1, 0));

const CONVERSIONS: Record<ScalarType, OPS.Operation> = { f32: OPS.toF32, i32: OPS.toI32, u32: OPS.toU32 };

export function converted(builder: Builder, x: Term, from: ScalarType, to: ScalarType): Value {
  if (from === to) return builder.build(x, to);
  if (from !== 'f32' || to === 'f32') return builder.build(apply(CONVERSIONS[to], x), from);
  const [least, most] = RANGES[to];
  const within = ifElse(apply(OPS.isNan, x), 0, minOf(maxOf(x, least), most));
  return builder.build(apply(CONVERSIONS[to], within), 'f32');
}
