// Shapes and types. The value of one element is an array of entries: a matrix column by column, a quaternion as
// x, y, z, w, and a transform as its matrix and then its translation.
import { INTEGERS } from './integers.js';
import * as reals from './reals.js';

export const ENTRIES = { scalar: 1, vector: 3, quaternion: 4, matrix: 9, transform: 12 };
export const LAYOUTS = {
  scalar: 'scalar',
  vector: 'vec3',
  quaternion: 'xyzw',
  matrix: 'packed',
  transform: 'affine-rows',
};

export const range = (length) => Array.from({ length }, (_, k) => k);

/** The entries of one element in the order of its layout. */
export const inLayoutOrder = (shape, entries) =>
  shape === 'transform' ? range(12).map((k) => entries[3 * (k % 4) + (k >> 2)]) : entries;

export const isInteger = (type) => type === 'i32' || type === 'u32';

/** A 'constant' is made only of literals and parameters. An 'untyped' value has no type, but depends on data. */
export const isTypeless = (type) => type === 'constant' || type === 'untyped';

export const arithmeticOf = (type) => INTEGERS[type] ?? reals;

/** The entries of an operand of type `from`, in an operation that is computed in `to`. */
export const coerce = (entries, from, to) =>
  isTypeless(from) && isInteger(to) ? entries.map(INTEGERS[to].wrapped) : entries;
