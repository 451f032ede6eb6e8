// Half-float storage: the element type, and its arrays on the CPU.
import { show } from '../check.js';
import { checkAttached, checkNumbers, toArray } from '../data/arrays.js';
import type { ElementType, StoredArray } from '../data/elements.js';
import { fail } from '../errors.js';
import { HALF_PACKING } from './half-access.js';
import { fromHalfBits, toHalfBits } from './half-bits.js';
import { inPairs } from './half-pairs.js';
import { narrowAccess, type PackedElement } from './narrow.js';

/** A `Float16Array` where the host has it, and otherwise a `Float32Array` of the same numbers. */
export type HalfArray = ArrayLike<number> & Iterable<number> & ArrayBufferView;

function encode(name: string, values: ArrayLike<number>): Uint16Array {
  if (['Float16Array', 'Uint16Array'].includes(show(values))) {
    const view = values as Uint16Array;
    checkAttached(name, view);
    return new Uint16Array(view.buffer, view.byteOffset, view.length);
  }
  if (!Array.isArray(values)) checkNumbers(name, values, 'Uint16Array');
  const floats = toArray(name, values, 'f32');
  const bits = new Uint16Array(floats.length);
  for (let k = 0; k < floats.length; k++) {
    bits[k] = toHalfBits(floats[k]);
    if ((bits[k] & 0x7fff) === 0x7c00 && Number.isFinite(floats[k])) {
      fail('type', `${name}[${k}] is ${floats[k]}, and a half holds at most 65504. Scale the data, or use f32.`);
    }
  }
  return bits;
}

function decode(bits: StoredArray): HalfArray {
  const { Float16Array } = globalThis as {
    Float16Array?: new (buffer: ArrayBufferLike, offset: number, length: number) => HalfArray;
  };
  return Float16Array
    ? new Float16Array(bits.buffer, bits.byteOffset, bits.length)
    : Float32Array.from(bits, fromHalfBits);
}

const element: PackedElement & ElementType<HalfArray, Float32Array> = {
  name: 'half',
  bytes: 2,
  wordType: 'u32',
  numberType: 'f32',
  Stored: Uint16Array,
  access: narrowAccess,
  packing: HALF_PACKING,
  regroup: inPairs,
  encode,
  decode,
  toValue: fromHalfBits,
  toStored: toHalfBits,
};

/**
 * The `type` for 16-bit float storage with f32 arithmetic. It takes a `Float16Array`, a `Uint16Array`
 * of raw bits, or other numbers, which it rounds. It mixes freely with f32 in an expression.
 * @example
 * const A = ctx.upload(values, { type: half });
 */
export const half: ElementType<HalfArray, Float32Array> = element;
