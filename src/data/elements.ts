// Element types: how numbers are stored, and what they are computed in.
import { oneOf } from '../check.js';
import { fail } from '../errors.js';
import { range } from '../integers.js';
import { ARRAYS, toArray, type NumberArray, type ScalarType } from './arrays.js';
import type { Layout } from './layouts.js';

/**
 * A storage type that must be imported to be used, so that other apps do not ship it, such as `half` or
 * `complex`. `R` is the array that `read` gives, and `T` that of what it is computed in.
 */
export interface ElementType<R = unknown, T extends NumberArray = NumberArray> {
  readonly name: string;
  /** For the type checker only. */
  readonly reads?: R;
  readonly numbers?: T;
}

export type TypeOption = ScalarType | ElementType;

export type StoredArray =
  Float64Array | Float32Array | Int32Array | Uint32Array | Int16Array | Uint16Array | Int8Array | Uint8Array;

export interface StoredArrayConstructor {
  new (source: number | ArrayBuffer): StoredArray;
  readonly name: string;
}

export interface Element extends ElementType {
  /** Bytes per value. */
  readonly bytes: number;
  /** What a 32-bit word of it is. */
  readonly wordType: ScalarType;
  /** What it is computed in. */
  readonly numberType: ScalarType | 'complex';
  /** The array of its bits. */
  readonly Stored: StoredArrayConstructor;
  /** A caller's array as stored. */
  encode(name: string, values: ArrayLike<number>): StoredArray;
  /** A stored array as a caller gets it, where that differs. */
  decode?(stored: StoredArray): ArrayLike<number>;
  /** Between one stored number and its value, where they differ. */
  toValue?(stored: number): number;
  toStored?(value: number): number;
}

/** How the elements of a batch or an array are held. */
export interface Format {
  readonly layout: Layout;
  readonly element: Element;
}

/** The stored numbers for one value: two if it is complex. */
export const partsPerValue = ({ numberType }: Element): number => (numberType === 'complex' ? 2 : 1);

/** The stored numbers for one element, padding included. */
export const lengthOf = ({ layout, element }: Format): number => layout.size * partsPerValue(element);

/** The places among those that hold data, in rising order. */
export const dataPlacesOf = (format: Format): number[] =>
  range(lengthOf(format)).filter((at) =>
    format.layout.positions.includes(Math.floor(at / partsPerValue(format.element))),
  );

export const plainElement = (type: ScalarType): Element => ({
  name: type,
  bytes: 4,
  wordType: type,
  numberType: type,
  Stored: ARRAYS[type],
  encode: (name, values) => toArray(name, values, type),
});

export function findElement(type: unknown = 'f32'): Element {
  if ((type as Element | null)?.Stored) return type as Element;
  return plainElement(oneOf('type, unless it is an import such as half,', type, ['f32', 'i32', 'u32'] as const));
}

export function formatOf(layout: Layout, type?: unknown): Format {
  const element = findElement(type);
  if (layout.coded && element.numberType !== 'f32' && element.numberType !== 'complex') {
    fail('type', `Layout '${layout.name}' needs fractions, which ${element.name} cannot hold. Use f32.`);
  }
  return { layout, element };
}

/** The type for complex numbers is an import, so a complex result takes it from an input. */
export const complexElementAmong = (formats: readonly Format[]): Element | undefined =>
  formats.find(({ element }) => element.numberType === 'complex')?.element;
