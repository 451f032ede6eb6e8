import {
  add,
  argmin,
  computeCpu,
  dot,
  f32,
  fold,
  minimum,
  sum,
  formula,
  generateFunction,
  gradient,
  mul,
  select,
  sqrt,
  sub,
} from 'rank23';
import { expect, test } from 'vitest';
import { FIELDS } from '../support/fields.js';
import { seeded } from '../support/reference.js';
import { INPUTS as OPERANDS, randomFormula, functionCount } from '../support/vocabulary.js';

const INPUTS = { x: 'scalar', n: 'scalar', A: 'matrix' };
const wgslOf = (body, options) => generateFunction({ formula: formula(INPUTS, body), type: { n: 'u32' }, ...options });
const loopsIn = (code) => code.match(/for \(/g)?.length ?? 0;
const squaring = (n, x) => fold(n, x, (y) => mul(y, y));

test('what does not depend on a loop stands before it', () => {
  const code = wgslOf(({ x, n }) => fold(n, x, (y) => mul(y, sqrt(x))));
  expect(code).toMatch(/sqrt[^]*for \(/);
  expect(code).not.toMatch(/for \([^]*sqrt/);
});

test('a product in a loop is the scheme with its guard, or the direct one if that is asked for', () => {
  const power = ({ A, n }) => fold(n, A, (P) => mul(P, A));
  expect(wgslOf(power)).toMatch(/for \([^}]*rank23_product_formula\([^]*M22/);
  expect(wgslOf(power, { algorithm: 'direct' })).not.toContain('M22');
});

test('sums over one range share a loop, unless one needs the other', () => {
  const together = ({ n }) => ({
    a: sum(n, (k) => k),
    b: sum(n, (k) => mul(k, k)),
    c: argmin(n, (k) => sub(5, k)).index,
  });
  expect(loopsIn(wgslOf(together))).toBe(1);
  const chained = ({ n }) => {
    const total = sum(n, (k) => k);
    return sum(n, (k) => mul(k, total));
  };
  expect(wgslOf(chained)).toMatch(/for \([^{]*\{[^{}]*\}[^{}]*for \(/);
});

test('the text of a sum does not grow with its terms', () => {
  const [short, long] = [10, 1000].map((count) => wgslOf(({ n }) => sum(count, (k) => mul(k, n))).split('\n').length);
  expect(long).toBe(short);
});

test('loops nest on the CPU, with bounds that differ by element', () => {
  const pairs = formula({ n: 'scalar' }, ({ n }) => sum(n, (i) => sum([i, n], (j) => add(mul(10, i), j))));
  expect([...computeCpu(pairs, { n: Uint32Array.of(0, 1, 2, 3) })]).toEqual([0, 0, 12, 48]);
  const squares = formula({ n: 'scalar', x: 'scalar' }, ({ n, x }) => squaring(n, x));
  expect([...computeCpu(squares, { n: Uint32Array.of(0, 1, 3), x: 2 })]).toEqual([2, 4, 256]);
});

test('a gradient goes through a sum twice, through an extreme at its turn, and not through a fold', () => {
  const sumOf = (x, n) => sum(n, () => mul(x, x, x));
  const slopes = formula({ x: 'scalar', n: 'scalar' }, ({ x, n }) => ({
    first: gradient(sumOf(x, n), x),
    second: gradient(gradient(sumOf(x, n), x), x),
    least: gradient(
      minimum(n, (k) => select(x, mul(x, x), k)),
      x,
    ),
  }));
  const { first, second, least } = computeCpu(slopes, { x: [2, 0.25, 3], n: Uint32Array.of(3, 2, 0) });
  expect([[...first], [...second], [...least]]).toEqual([
    [36, 0.375, 0],
    [36, 3, 0],
    [1, 0.5, 0],
  ]);
  expect(() => wgslOf(({ x, n }) => gradient(squaring(n, x), x))).toThrow(/through a fold/);
});

test('no function puts a branch in a loop, since each doubles the time that SwiftShader compiles', () => {
  const random = seeded(1);
  for (let top = 0; top < functionCount(FIELDS.f32); top++) {
    const { build } = randomFormula(FIELDS.f32, random, top, 0);
    const looped = (inputs) =>
      sum(3, (k) => {
        const value = build(Object.fromEntries(Object.entries(inputs).map(([name, x]) => [name, mul(f32(k), x)])));
        return dot(value, value);
      });
    expect(generateFunction({ formula: formula(OPERANDS, looped) }), `function ${top}`).not.toMatch(
      /\bif\b \(|\|\||&&/,
    );
  }
});
