import { readScheme, reduceScheme, verifyScheme, writeScheme } from 'rank23/schemes';
import { expect, test } from 'vitest';
import { expand } from '../../src/schemes/expand.js';
import { seeded } from '../support/reference.js';
import { directScheme, PAPER, shear, TABLE_1, TABLE_3, WRITERS } from '../support/schemes.js';

test.for([
  ['vanilla', [15, 15, 29]],
  ['potential', [15, 15, 29]],
  ['exact', [14, 15, 29]],
  [undefined, [14, 15, 29]],
])('Table 3 by %s has %j additions', ([method, sides]) => {
  const result = reduceScheme(readScheme(TABLE_3), { method });
  expect(Object.values(result.sides).map(({ additions }) => additions)).toEqual(sides);
  expect(verifyScheme(readScheme(writeScheme(result.scheme)))).toMatchObject({
    valid: true,
    rank: 23,
    negations: 0,
    additions: sides[0] + 44,
  });
});

test('it is deterministic, and shows progress', () => {
  const progress = [];
  const first = reduceScheme(readScheme(TABLE_3), { onProgress: (step) => progress.push(step) });
  expect(reduceScheme(readScheme(TABLE_3))).toEqual(first);
  expect(progress).toHaveLength(9);
  expect(progress.at(-3)).toEqual({ side: 'u', method: 'exact', additions: 14 });
});

test('out of time, it still gives a proven scheme, and no longer than the input', () => {
  expect(reduceScheme(readScheme(TABLE_3), { seconds: 1e-9 })).toMatchObject({ valid: true, timedOut: true });
  const { scheme } = reduceScheme(readScheme(TABLE_3));
  expect(reduceScheme(scheme, { seconds: 1e-9 }).additions).toBe(58);
});

/** The sizes of the coefficients, product by product. With validity, that pins the scheme. */
function magnitudes(scheme) {
  const { u, v, w } = expand(scheme);
  return [u, v, w].map(({ outputs }) =>
    outputs.map((row) => [...row].map(([k, [top, bottom]]) => [k, top < 0n ? -top : top, bottom])),
  );
}

test('on random schemes, every method keeps the products and adds nothing', () => {
  const random = seeded(3);
  for (let trial = 0; trial < 18; trial++) {
    const base = trial % 2 ? PAPER : directScheme(1 + (trial % 3), 3, 2);
    const input = readScheme(WRITERS.blocks(shear(shear(base, random, trial % 4 > 1), random)));
    const result = reduceScheme(input, { method: ['vanilla', 'potential', 'exact'][trial % 3], seconds: 0.5 });
    const before = verifyScheme(input);
    const reread = readScheme(writeScheme(result.scheme));
    expect(verifyScheme(reread)).toMatchObject({
      valid: true,
      rank: before.rank,
      stability: before.stability,
      additions: result.additions,
    });
    expect(magnitudes(reread)).toEqual(magnitudes(input));
    expect(result.additions).toBeLessThanOrEqual(before.additions);
    if (!before.fractions) expect(result.fractions).toBe(false);
  }
});

test('a wrong scheme and wrong options are refused', () => {
  expect(() => reduceScheme(readScheme(TABLE_1.replace('M0+M1+M5', 'M0+M5')))).toThrow(/wrong.*In C1/);
  expect(() => reduceScheme(readScheme(TABLE_1), { method: 'best' })).toThrow(/vanilla, potential, exact/);
  expect(() => reduceScheme(readScheme(TABLE_1), { seconds: 0 })).toThrow(/seconds is 0/);
  expect(() => reduceScheme(TABLE_1)).toThrow(/readScheme/);
});
