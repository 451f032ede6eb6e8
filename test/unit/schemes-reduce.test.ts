import { readScheme, reduceScheme, verifyScheme, writeScheme } from 'rank23/schemes';
import { expect, test } from 'vitest';
import { transposeCircuit } from '../../src/schemes/circuit.js';
import { expand } from '../../src/schemes/expand.js';
import { Pairs } from '../../src/schemes/reduce/pairs.js';
import { seeded } from '../support/reference.js';
import { directScheme, PAPER, rescale, sampleProduct, shear, TABLE_1, TABLE_3, WRITERS } from '../support/schemes.js';

test.for([
  ['vanilla', [15, 15, 29]],
  ['potential', [15, 15, 29]],
  ['exact', [14, 15, 29]],
  ['anneal', [14, 15, 29]],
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
  expect(progress).toHaveLength(12);
  expect(progress.at(-6)).toEqual({ side: 'u', method: 'exact', additions: 14 });
});

test('out of time, it still gives a proven scheme, and no longer than the input', () => {
  expect(reduceScheme(readScheme(TABLE_3), { seconds: 1e-9 })).toMatchObject({ valid: true, timedOut: true });
  const { scheme } = reduceScheme(readScheme(TABLE_3));
  expect(reduceScheme(scheme, { seconds: 1e-9 }).additions).toBe(58);
});

/** The three factors of each product, each over its first coefficient. With validity, that pins the scheme. */
function directions(scheme) {
  const { u, v, w } = expand(scheme);
  return [u, v, transposeCircuit(w)].map(({ outputs }) =>
    outputs.map((row) => {
      const [[, [p, q]]] = row;
      return [...row].map(([k, [top, bottom]]) => [k, Number(top * q) / Number(bottom * p)]);
    }),
  );
}

test('on random schemes, every method keeps the products and adds nothing', () => {
  const random = seeded(3);
  for (let trial = 0; trial < 20; trial++) {
    const base = trial % 2 ? PAPER : directScheme(1 + (trial % 3), 3, 2);
    const input = readScheme(WRITERS.blocks(shear(shear(base, random, trial % 4 > 1), random)));
    const method = ['vanilla', 'potential', 'exact', 'anneal', 'anneal'][trial % 5];
    const result = reduceScheme(input, { method, seconds: 0.5 });
    const before = verifyScheme(input);
    const reread = readScheme(writeScheme(result.scheme));
    expect(verifyScheme(reread)).toMatchObject({
      valid: true,
      rank: before.rank,
      stability: before.stability,
      additions: result.additions,
    });
    expect(directions(reread)).toEqual(directions(input));
    expect(result.additions).toBeLessThanOrEqual(before.additions);
    if (!before.fractions) expect(result.fractions).toBe(false);
  }
});

test('annealing a denser scheme beats the greedy methods, and brings in no fraction', () => {
  const input = readScheme(WRITERS.blocks(shear(shear(PAPER, seeded(2)), seeded(7))));
  const [greedy, annealed] = ['vanilla', 'anneal'].map((method) => reduceScheme(input, { method }));
  expect(annealed).toMatchObject({ valid: true, rank: 23, fractions: false, timedOut: false });
  expect(annealed.additions).toBeLessThan(greedy.additions);
});

test.for(['vanilla', 'exact', 'anneal'])('%s cancels the factors that were spread over each product', (method) => {
  const input = readScheme(WRITERS.blocks(rescale(PAPER, seeded(1))));
  expect(verifyScheme(input).scalings).toBeGreaterThan(80);
  const result = reduceScheme(input, { method });
  expect(result).toMatchObject({ valid: true, scalings: 0, fractions: false, stability: 83 });
  expect(result.additions).toBeLessThanOrEqual(59);
});

test('a factor on an entry is applied once, and not in every sum that holds the entry', () => {
  // (A·D)·(D⁻¹·B), where D doubles the first column of A: three entries of each.
  const u = PAPER.u.map((row) => row.map((value, at) => (at % 3 ? value : 2 * value)));
  const v = PAPER.v.map((row) => row.map((value, at) => (at < 3 ? value / 2 : value)));
  const result = reduceScheme(readScheme(WRITERS.blocks({ ...PAPER, u, v })), { method: 'anneal' });
  expect(result.additions).toBeLessThanOrEqual(59);
  expect(result.scalings).toBeLessThanOrEqual(6);
  const { found, wanted } = sampleProduct(result.scheme);
  expect(found).toEqual(wanted);
});

test('coefficients too fine for the annealing leave the greedy result', () => {
  const text = 'M0 = (A0+A1/5003)*B0\nM1 = A1*(B1-B0/5003)\nC0 = M0+M1';
  expect(reduceScheme(readScheme(text), { method: 'anneal' })).toMatchObject({ valid: true, additions: 3 });
});

test('the change of potential that is foreseen is the one that a recount finds', () => {
  const random = seeded(5);
  const rows = PAPER.u.map(() => new Map([0, 1, 2, 3, 4, 5].map((x) => [x, [1, -1, 2, 3][Math.floor(4 * random())]])));
  const counted = (width) => {
    const pairs = new Pairs(width, rows);
    for (let y = 0; y < width; y++) pairs.count(y);
    return pairs;
  };
  const potential = ({ repeated }) => [...repeated].reduce((total, { count }) => total + count - 1, 0);
  const pairs = counted(6);
  for (let width = 7; pairs.repeated.size; width++) {
    const pair = [...pairs.repeated][Math.floor(random() * pairs.repeated.size)];
    const foreseen = potential(pairs) + pairs.potentialChange(pair);
    pairs.replace(pair);
    expect([potential(pairs), potential(counted(width))]).toEqual([foreseen, foreseen]);
  }
  expect(Math.min(...rows.map(({ size }) => size))).toBeLessThan(4);
});

test('a wrong scheme and wrong options are refused', () => {
  expect(() => reduceScheme(readScheme(TABLE_1.replace('M0+M1+M5', 'M0+M5')))).toThrow(/wrong.*In C1/);
  expect(() => reduceScheme(readScheme(TABLE_1), { method: 'best' })).toThrow(/vanilla, potential, exact/);
  expect(() => reduceScheme(readScheme(TABLE_1), { seconds: 0 })).toThrow(/seconds is 0/);
  expect(() => reduceScheme(TABLE_1)).toThrow(/readScheme/);
});
