// The arrays of one call, checked and made safe to work through in any order.
import { show } from '../check.js';
import { fail } from '../errors.js';
import { checkAttached, typeOfArray, type Values } from './arrays.js';
import { findElement, formatOf, lengthOf, partsPerValue, type Format, type StoredArray } from './elements.js';
import type { Layout, ProductLayout } from './layouts.js';
import { flatten } from './lists.js';

export interface ArrayOperand extends Format {
  readonly name: string;
  readonly data: StoredArray;
  readonly count: number;
  /** It was made for this call, and is all zeros. */
  readonly fresh?: boolean;
}

/** Lists are flattened first, since the type may follow the array. */
export const flattenFor = (name: string, values: unknown, layout: Layout, type?: unknown): ArrayLike<number> =>
  flatten(name, values as Values, layout, partsPerValue(findElement(type)));

export function readOperand(name: string, values: ArrayLike<number>, format: Format): ArrayOperand {
  const data = format.element.encode(name, values);
  const size = lengthOf(format);
  if (data.length % size) {
    fail(
      'length',
      `${name} has ${data.length} values, and layout '${format.layout.name}' needs a multiple of ${size}. Fix the length or the layout.`,
    );
  }
  return { ...format, name, data, count: data.length / size };
}

/** The count that all operands have, but for those of one element. */
export function commonCount(operands: readonly ArrayOperand[]): number {
  const [first, ...others] = operands.filter(({ count }) => count !== 1);
  const other = others.find(({ count }) => count !== first.count);
  if (other) {
    const plural = first.layout.shape === 'matrix' ? 'matrices' : `${first.layout.shape}s`;
    fail(
      'length',
      `${first.name} holds ${first.count} ${plural} and ${other.name} holds ${other.count}. Pass equal counts, or one element for the whole batch.`,
    );
  }
  return first?.count ?? 1;
}

/** The array that takes `count` results: `given`, or a new one. */
export function outputOperand(name: string, given: unknown, format: Format, count: number): ArrayOperand {
  const { Stored } = format.element;
  const length = count * lengthOf(format);
  let data = given as StoredArray;
  try {
    data ??= new Stored(length);
  } catch {
    fail('out-of-memory', `There is no room for a result of ${length} values. Compute fewer at a time.`);
  }
  if (show(data) === 'Float16Array' && format.element.name === 'half') data = format.element.encode(name, data);
  if (show(data) !== Stored.name) fail('type', `${name} is ${show(data)}. Pass ${Stored.name}, like the result.`);
  checkAttached(name, data);
  if (data.length !== length) {
    fail(
      'length',
      `${name} has ${data.length} values and the results need ${length}. Pass an array or subarray of that length.`,
    );
  }
  return { ...format, name, data, count, fresh: !given };
}

function overlap({ data: x }: ArrayOperand, { data: y }: ArrayOperand): boolean {
  const shift = x.byteOffset - y.byteOffset;
  return x.buffer === y.buffer && shift < y.byteLength && -shift < x.byteLength;
}

/** The inputs, with a copy of each in which one result could overwrite what another still needs. */
export function protectInputs(inputs: readonly ArrayOperand[], outputs: readonly ArrayOperand[]): ArrayOperand[] {
  outputs.forEach((out, k) => {
    const other = outputs.slice(0, k).find((earlier) => overlap(out, earlier));
    if (other) fail('overlap', `${out.name} overlaps ${other.name}. Give each result an array of its own.`);
  });
  return inputs.map((input) => {
    const { byteOffset, byteLength } = input.data;
    const inStep = ({ data, count }: ArrayOperand): boolean =>
      data.byteOffset === byteOffset && data.byteLength === byteLength && count === input.count;
    return outputs.some((out) => overlap(out, input) && !inStep(out)) ? { ...input, data: input.data.slice() } : input;
  });
}

/** The arguments of `multiply` and `multiplyCpu`, as A, B and their product. */
export function readPair(a: Values, b: Values, layout: Layout, out: unknown): ArrayOperand[] {
  const flat = [flattenFor('a', a, layout), flattenFor('b', b, layout)];
  const format = formatOf(layout, typeOfArray(flat[0]) ?? typeOfArray(flat[1]) ?? typeOfArray(out));
  const inputs = flat.map((values, k) => readOperand('ab'[k], values, format));
  const product = outputOperand('out', out, format, commonCount(inputs));
  return [...protectInputs(inputs, [product]), product];
}

export interface ProductOptions<T> {
  /** How the matrices lie in all three arrays. Default `'packed'`: nine values, column by column. */
  layout?: ProductLayout;
  /** Where the products go. It may be `a` or `b`. Its padding is left as it is. */
  out?: T;
}
