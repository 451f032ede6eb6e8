// On the CPU the key of an extreme is an f64, though its type in the IR is i32.
import { afterEach, expect, test, vi } from 'vitest';

afterEach(() => vi.unstubAllGlobals());

/** A new copy of the library, which has compiled nothing. It interprets its programs if `Function` throws. */
async function libraryThat(way) {
  vi.resetModules();
  const library = await import('rank23');
  if (way === 'interprets') {
    vi.stubGlobal('Function', function () {
      throw new EvalError('The policy forbids it.');
    });
  }
  return library;
}

test.for(['compiles', 'interprets'])('extremes keep all of f64 on a CPU that %s', async (way) => {
  const { argmax, argmin, computeCpu, formula, gather } = await libraryThat(way);
  const extremes = formula({ x: 'scalar' }, ({ x }) => {
    const found = [argmin, argmax].flatMap((reducer) => [reducer(x), reducer(5, (k) => gather(x, k))]);
    return Object.fromEntries(
      found.flatMap(({ index, value }, k) => [
        [`index${k}`, index],
        [`value${k}`, value],
      ]),
    );
  });
  const rows = [
    [[1 + 2 ** -50, 1 + 2 ** -52, 1e300, 1 + 2 ** -52, 2e300], 1, 4],
    [[-1e-300, -3e-300, -0, 0, -2e-300], 1, 2],
    [[1, -Infinity, NaN, Infinity, NaN], 2, 2],
  ];
  for (const [values, least, greatest] of rows) {
    const results = computeCpu(extremes, { x: Float64Array.from(values) });
    [least, least, greatest, greatest].forEach((index, k) =>
      expect([results[`index${k}`][0], results[`value${k}`][0]]).toEqual([index, values[index]]),
    );
  }
});
