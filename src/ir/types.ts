// The types of the IR's values.
import type { ScalarType } from '../data/arrays.js';

/** A complex value exists only until the pass `splitComplex`. A real f32 may stand wherever one is expected. */
export type NumberType = ScalarType | 'complex';

export type ValueType = NumberType | 'bool';

export const isInteger = (type?: ValueType): boolean => type === 'i32' || type === 'u32';

/** The type of the stored numbers: a complex number is two of f32. With no type, it is f32. */
export const scalarTypeOf = (type: NumberType = 'f32'): ScalarType => (type === 'complex' ? 'f32' : type);

/** The type in which values of these types meet: complex if one is, and otherwise the first that is known. */
export const commonType = (types: readonly (ValueType | undefined)[]): NumberType | undefined =>
  types.includes('complex') ? 'complex' : types.find((type) => type !== undefined && type !== 'bool');

/** A number as `type` holds it. Floats keep the precision of f64 until they are printed. */
export const wrap = (value: number, type: ValueType): number =>
  type === 'i32' ? value | 0 : type === 'u32' ? value >>> 0 : value;

/** The index of no element. */
export const NO_INDEX = 2 ** 32 - 1;

/** The least and the greatest value of a type. */
export const extremesOf = (type: ValueType): readonly [least: number, greatest: number] =>
  type === 'u32' ? [0, NO_INDEX] : type === 'i32' ? [-(2 ** 31), 2 ** 31 - 1] : [-Infinity, Infinity];

/** What is stored for a result that could not be computed. */
export const invalidOf = (type: ValueType): number => (type === 'u32' ? NO_INDEX : type === 'i32' ? -(2 ** 31) : NaN);
