// Between the values that a layout stores and the entries that they mean.
import type { Layout, LayoutName } from '../data/layouts.js';
import { fail } from '../errors.js';
import type { Term } from '../ir/instructions.js';
import { absolute, divide, ifElse, lessThan, minus, sum, times } from '../ir/terms.js';
import { quaternionOf, rotationOf } from '../math/quaternion.js';

/** For a layout whose values, in the order of its positions, are not the entries themselves. */
interface Coding {
  decode(values: Term[]): Term[];
  encode(entries: Term[]): Term[];
}

/** A last row that strays further than this from 0 0 0 1, or from the zeros of a new buffer, is projective. */
const PROJECTIVE = 1e-4;

/** No affine transform stands for a projective matrix, so its translation is read as NaN. */
function affineOf(values: Term[]): Term[] {
  const [x, y, z, w] = values.slice(12);
  const isAffine = lessThan(sum(...[x, y, z, times(w, minus(w, 1))].map(absolute)), PROJECTIVE);
  return values.slice(0, 12).map((value, k) => (k < 9 ? value : ifElse(isAffine, value, NaN)));
}

const CODINGS: Partial<Record<LayoutName, Coding>> = {
  quaternion: { decode: rotationOf, encode: quaternionOf },
  'quaternion-wxyz': { decode: rotationOf, encode: quaternionOf },
  affine: { decode: affineOf, encode: (entries) => [...entries, 0, 0, 0, 1] },
  point: { decode: ([x, y]) => [x, y, 1], encode: ([x, y, w]) => [x, y].map((value) => divide(value, w)) },
};

/** The entries of an element, given its values by position. */
export function decodeEntries(layout: Layout, values: readonly Term[]): Term[] {
  const stored = layout.positions.map((position) => (position < 0 ? 0 : values[position]));
  return CODINGS[layout.name]?.decode(stored) ?? stored;
}

/** The values to store, in rising order of position. Where entries share a position, the first is stored. */
export function encodeEntries(layout: Layout, entries: Term[]): Term[] {
  const values: Term[] = [];
  (CODINGS[layout.name]?.encode(entries) ?? entries).forEach((entry, k) => {
    const position = layout.positions[k];
    if (position >= 0) values[position] ??= entry;
    else if (entry !== 0)
      fail('shape', `The result is not known to be ${layout.name}. Write it to a full matrix layout.`);
  });
  return Object.values(values);
}
