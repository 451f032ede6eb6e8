// Floats as the CPU holds them.
import { show } from '../check.js';
import { checkNumbers } from '../data/arrays.js';
import type { Element, Format } from '../data/elements.js';
import { fail } from '../errors.js';

export const isDouble = (values: unknown): values is Float64Array => show(values) === 'Float64Array';

function toDoubles(name: string, values: ArrayLike<number>): Float64Array {
  if (!Array.isArray(values)) checkNumbers(name, values, 'Float32Array');
  if (isDouble(values)) return values;
  return Float64Array.from(values, (value, k) =>
    typeof value === 'number' ? value : fail('type', `${name}[${k}] is ${show(value)}. Pass only numbers.`),
  );
}

/** The same floats, real or complex, stored as f64. */
export function widened({ layout, element }: Format): Format {
  if (element.Stored !== Float32Array && element.Stored !== Float64Array) return { layout, element };
  const double: Element = { ...element, name: `${element.numberType} in f64`, Stored: Float64Array, encode: toDoubles };
  return { layout, element: double };
}

/** A complex result takes its type from an input, which may have been widened. */
export const rounded = ({ layout, element }: Format): Format => ({
  layout,
  element: element.Stored === Float64Array ? { ...element, name: element.numberType, Stored: Float32Array } : element,
});
