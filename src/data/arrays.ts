// Turns what a caller passes into typed arrays, or says why it cannot.
import { show } from '../check.js';
import { fail } from '../errors.js';

/** The array that stands for a type of number: f32, i32 or u32. */
export type NumberArray = Float32Array | Int32Array | Uint32Array;
export type ScalarType = 'f32' | 'i32' | 'u32';

/** One matrix or vector, as gl-matrix, wgpu-matrix or three.js holds it. */
type Item = ArrayLike<number> | { readonly elements: ArrayLike<number> } | readonly ArrayLike<number>[];

/**
 * What may be passed for an array: the values side by side, or a list with an item for each element.
 * Other kinds than `NumberArray` are converted where nothing is lost.
 */
export type Values = Item | readonly Item[];

/** The typed array that results from passing `V`. */
export type ArrayFor<V> = V extends Int32Array | readonly Int32Array[]
  ? Int32Array
  : V extends Uint32Array | readonly Uint32Array[]
    ? Uint32Array
    : Float32Array;

/** `T` on a plain `ArrayBuffer`, spelt so that TypeScript before 5.7 reads it too. */
export type Fresh<T extends NumberArray> = ReturnType<T['slice']>;

export const ARRAYS: Record<ScalarType, { new (source: number | ArrayBuffer): NumberArray; name: string }> = {
  f32: Float32Array,
  i32: Int32Array,
  u32: Uint32Array,
};

/** The type of one of the three typed arrays. It goes by name, to know arrays from other realms too. */
export const typeOfArray = (values: unknown): ScalarType | undefined =>
  (Object.keys(ARRAYS) as ScalarType[]).find((type) => ARRAYS[type].name === show(values));

export function checkAttached(name: string, values: ArrayBufferView): void {
  try {
    // Unlike `buffer.detached`, this works on every host, and also catches a view that its buffer shrank under.
    (values as Float32Array).at(0);
  } catch {
    fail('type', `${name} is detached or past the end of its buffer. Pass a live array.`);
  }
}

/** The arrays that were joined from lists, which need other advice. */
export const JOINED = new WeakSet<object>();

/** Throws for all but a live typed array. Bytes of no type get the line that views them as `target`. */
export function checkNumbers(name: string, values: unknown, target: string): void {
  const isView = ArrayBuffer.isView(values);
  const isBuffer = isView && 'readFloatLE' in values;
  if (isView && 'length' in values && !isBuffer) return checkAttached(name, values);
  const kind = isBuffer ? "Node's Buffer" : show(values);
  if (!isView && !kind.endsWith('ArrayBuffer')) {
    fail('type', `${name} is ${kind}. Pass ${target}, an array of numbers, or a list with an array for each element.`);
  }
  const bytes = Number(/\d+/.exec(target)![0]) / 8;
  const { byteOffset, byteLength } = values as ArrayBufferView;
  const view = !isView
    ? name
    : byteOffset % bytes
      ? `${name}.buffer.slice(${byteOffset}, ${byteOffset + byteLength})`
      : `${name}.buffer, ${name}.byteOffset, ${name}.byteLength / ${bytes}`;
  fail('type', `${name} is ${kind}, whose bytes have no type. Pass new ${target}(${view}).`);
}

/**
 * `values` as a typed array of `word`, with no copy if it is one. The numbers of a plain array are
 * rounded to f32, since it asks for no precision. Any other array must convert exactly.
 */
export function toArray(name: string, values: ArrayLike<number>, type: ScalarType): NumberArray {
  const Target = ARRAYS[type];
  const plain = Array.isArray(values);
  const givenType = typeOfArray(values);
  const conversion = JOINED.has(values)
    ? `${name}.map((item) => ${Target.name}.from(item.elements ?? item))`
    : `${Target.name}.from(${name})`;
  if (givenType && givenType !== type) {
    fail(
      'type',
      `${name} is ${show(values)}, where ${Target.name} is needed. To convert it${type === 'f32' ? '' : ' and lose any fractions'}, pass ${conversion}.`,
    );
  }
  if (!plain) checkNumbers(name, values, Target.name);
  if (givenType) return values as NumberArray;
  const result = new Target(values.length);
  for (let k = 0; k < values.length; k++) {
    const value = values[k];
    if (typeof value === 'bigint') fail('type', `${name} holds BigInts. Pass ${Target.name}.from(${name}, Number).`);
    if (typeof value !== 'number') fail('type', `${name}[${k}] is ${show(value)}. Pass only numbers.`);
    result[k] = value;
    if (result[k] === value) continue;
    if (type === 'f32' && (Number.isNaN(value) || (plain && Number.isFinite(result[k])))) continue;
    fail('type', `${name}[${k}] is ${show(value)}, which ${type} cannot hold. To accept the loss, pass ${conversion}.`);
  }
  return result;
}
