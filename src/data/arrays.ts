// Turns what a caller passes into typed arrays, or says why it cannot.
import { show } from '../check.js';
import { fail } from '../errors.js';

export type NumberArray = Float32Array | Int32Array | Uint32Array;
export type WordName = 'f32' | 'i32' | 'u32';

/** What may be passed for an array. Other kinds than `NumberArray` are converted where nothing is lost. */
export type Values = ArrayLike<number>;

/** The typed array that results from passing `V`. */
export type ArrayFor<V> = V extends Int32Array ? Int32Array : V extends Uint32Array ? Uint32Array : Float32Array;

/** `T` on a plain `ArrayBuffer`, spelt so that TypeScript before 5.7 reads it too. */
export type Fresh<T extends NumberArray> = ReturnType<T['slice']>;

export const ARRAYS: Record<WordName, { new (length: number): NumberArray; name: string }> = {
  f32: Float32Array,
  i32: Int32Array,
  u32: Uint32Array,
};

/** The type of one of the three typed arrays. It goes by name, to know arrays from other realms too. */
export const wordOf = (values: unknown): WordName | undefined =>
  (Object.keys(ARRAYS) as WordName[]).find((word) => ARRAYS[word].name === show(values));

export function checkAttached(name: string, values: ArrayBufferView): void {
  try {
    // Unlike `buffer.detached`, this works on every host, and also catches a view that its buffer shrank under.
    (values as Float32Array).at(0);
  } catch {
    fail('type', `${name} is detached or past the end of its buffer. Pass a live array.`);
  }
}

/**
 * `values` as a typed array of `word`, with no copy if it is one. The numbers of a plain array are
 * rounded to f32, since it asks for no precision. Any other array must convert exactly.
 */
export function toArray(name: string, values: Values, word: WordName): NumberArray {
  const Target = ARRAYS[word];
  const plain = Array.isArray(values);
  const own = wordOf(values);
  if (own ? own !== word : !plain && !(ArrayBuffer.isView(values) && 'length' in values)) {
    fail('type', `${name} is ${show(values)}, where ${Target.name} is needed. Convert it with ${Target.name}.from().`);
  }
  if (!plain) checkAttached(name, values as NumberArray);
  if (own) return values as NumberArray;
  const result = new Target(values.length);
  for (let k = 0; k < values.length; k++) {
    const value = values[k];
    if (typeof value === 'number') {
      const stored = ((result[k] = value), result[k]);
      if (stored === value || (word === 'f32' && (Number.isNaN(value) || (plain && Number.isFinite(stored))))) continue;
    }
    fail(
      'type',
      `${name}[${k}] is ${show(value)}, which ${word} cannot hold. To accept the loss, pass ${Target.name}.from(${name}).`,
    );
  }
  return result;
}

/** How many elements of `size` values an array holds. */
export function countElements(name: string, length: number, size: number, layout: string): number {
  if (length % size) {
    fail(
      'length',
      `${name} has ${length} values, and layout '${layout}' needs a multiple of ${size}. Fix the length or the layout.`,
    );
  }
  return length / size;
}
