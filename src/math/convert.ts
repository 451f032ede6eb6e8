// Between floats and integers. A device's own conversion of a float is reliable only within the integer's range,
// so the float is brought there first. Each conversion is a step of the type that it gives, and has no gradient.
import { roundToEven } from '../integers.js';
import { lessThan, minus, ifElse } from './algebra.js';
import type { Builder } from '../ir/builder.js';
import { maxOf, minOf } from './elementary.js';
import { operation } from '../ir/operations.js';
import type { Atom, NumberType, Term } from '../paper/program.js';

type RealKind = Exclude<NumberType, 'complex'>;

/** The least and the greatest f32 that each integer type holds, at which WGSL saturates. */
const RANGES: Record<'i32' | 'u32', readonly [number, number]> = {
  i32: [-2147483648, 2147483520],
  u32: [0, 4294967040],
};

/** By its bits, since a compiler may take `x == x` for true. */
const isNotANumber = /* @__PURE__ */ operation('is NaN', {
  wgsl: '((bitcast<u32>($0) & 0x7fffffffu) > 0x7f800000u)',
  js: '+($0 !== $0)',
  evaluate: (x) => Number(Number.isNaN(x)),
});

export const nearest = /* @__PURE__ */ operation('round', { wgsl: 'round($0)', evaluate: roundToEven });

export const isWhole = (x: Term): Term => ['==', x, nearest(x)];

/** It does not call WGSL's `floor`, which is a name that a generated function and its inputs may have. */
export const floorOf = (x: Term): Term => minus(nearest(x), ifElse(lessThan(x, nearest(x)), 1, 0));

/** The step's own wrapping drops a fraction, and reads the bits of one integer type as the other. */
const cast = (to: RealKind, x: Term): Term => operation(to, { wgsl: `${to}($0)`, js: '$0', evaluate: (own) => own })(x);

export function converted(builder: Builder, x: Atom, from: RealKind, to: RealKind): Atom {
  if (from === to) return x;
  if (from !== 'f32' || to === 'f32') return builder.bind(cast(to, x), to);
  const [least, most] = RANGES[to];
  const within = builder.bind(ifElse(isNotANumber(x), 0, minOf(maxOf(x, least), most)), 'f32');
  return builder.bind(cast(to, within), to);
}
