// What loops and reductions across a batch compute. A term is { index, entries }.
//
// call, field  The public function, and the property of its result that is taken.
// scalars      It takes only scalars.
// result       The type of the result, where it is not that of the terms.
// evaluate     The entries of the result, from the arithmetic, the terms and the number of entries in each.
import { range } from './values.js';

/** The first least (sign −1) or greatest (sign 1) value of one entry. Its index is NaN if rounding could change it. */
function extreme(N, terms, entry, sign) {
  const candidates = terms.map(({ index, entries }) => ({ index, value: entries[entry] }));
  if (candidates.length === 0) return { index: 2 ** 32 - 1, value: sign < 0 ? N.highest : N.lowest };
  return candidates.reduce((best, next) => {
    // All unknown numbers are one object, and need not be equal.
    const isSame = next.value === best.value && N.compare(best.value, N.highest) !== undefined;
    const order = isSame ? 0 : N.compare(next.value, best.value);
    if (N.isNan(best.value)) return best;
    // An earlier value that is unknown may be NaN too.
    const isDecided = N.isNan(next.value) ? N.compare(best.value, N.highest) !== undefined : order !== undefined;
    if (!isDecided) return { index: NaN, value: N.either(best.value, next.value) };
    return order === sign || N.isNan(next.value) ? next : best;
  });
}

const extremes = (sign) => (N, terms, size) => range(size).map((entry) => extreme(N, terms, entry, sign).value);

const positionOfExtreme = (call, sign) => ({
  [`${call}.index`]: {
    call,
    field: 'index',
    scalars: true,
    result: 'u32',
    evaluate: (N, terms) => [extreme(N, terms, 0, sign).index],
  },
  [`${call}.value`]: { call, field: 'value', scalars: true, evaluate: extremes(sign) },
});

export const REDUCERS = {
  sum: {
    call: 'sum',
    evaluate: (N, terms, size) =>
      range(size).map((entry) => terms.reduce((total, { entries }) => N.add(total, entries[entry]), N.constant(0))),
  },
  minimum: { call: 'minimum', evaluate: extremes(-1) },
  maximum: { call: 'maximum', evaluate: extremes(1) },
  ...positionOfExtreme('argmin', -1),
  ...positionOfExtreme('argmax', 1),
};
