// The accuracy promises, on arithmetic that real GPUs have and the adapters here do not.
import { formula, mul } from 'rank23';
import { expect, test } from 'vitest';
import { shareEqual } from '../../bench/errors.js';
import { sample } from '../../bench/families.js';
import { CHECKS, isKept } from '../../bench/promises.js';
import { COARSE_MACHINES, emulate, emulatedCompute, MACHINES } from '../support/emulator.js';

const U = 2 ** -24;

/** The emulator runs generated functions, and a sum across a batch is none. It has no division and no root. */
const EMULATED = Object.values(CHECKS).filter((check) => check !== CHECKS.sums);

async function brokenOn(machine, checks, count) {
  const found = [];
  for (const check of checks) found.push(...(await check(emulatedCompute(machine), count)));
  return found.filter((finding) => !isKept(finding));
}

test.for([
  ['x * y - z', [1 + 2 * U, 1 - 2 * U, 1], { fuse: 'left' }, 0, -4 * U * U],
  ['x + y + z', [1, U, U], { regroup: true }, 1, 1 + 2 * U],
  ['x / y', [41, 41], { reciprocal: () => 0 }, 1, 1 - U],
  ['x / y', [3, 3], { quotient: () => 2 }, 1, 1 + 4 * U],
  ['x % y', [41, 41], { reciprocal: () => 0 }, 0, 41],
  ['sqrt(x)', [1], { root: () => 1 }, 1, 1 + 2 * U],
  ['x * 0x1p-30f', [2 ** -100], { flush: true }, 2 ** -130, 0],
])('the emulator departs from IEEE in %s', ([text, operands, machine, ...expected]) => {
  const found = [{}, machine].map((arithmetic) => {
    const { functions, make } = emulate(`fn f(x: f32, y: f32, z: f32) -> f32 { return ${text}; }`, arithmetic);
    return functions.f(...operands.map((value) => make('f32', value))).value;
  });
  expect(found).toEqual(expected);
});

test('the emulator truncates halves', () => {
  const { functions, make } = emulate('fn f(x: f32) -> u32 { return pack2x16float(vec2f(x, 0f)); }', {});
  expect(functions.f(make('f32', 1.0009)).value).toBe(0x3c00);
});

test.for(Object.keys(MACHINES))('every promise holds with %s', async (name) => {
  expect(await brokenOn(MACHINES[name], EMULATED, 256)).toEqual([]);
});

test.for(Object.keys(COARSE_MACHINES))('with %s, only the decompositions lose, and stay within 96 u', async (name) => {
  const others = EMULATED.filter((check) => check !== CHECKS.decompositions);
  expect(await brokenOn(COARSE_MACHINES[name], others, 128)).toEqual([]);
  for (const { promise, worst } of await CHECKS.decompositions(emulatedCompute(COARSE_MACHINES[name]), 128))
    expect(worst, promise).toBeLessThanOrEqual(96);
});

test.for(['left', 'right'])('the guard keeps most of the scheme’s results when fused on the %s', (fuse) => {
  const product = formula({ a: 'matrix', b: 'matrix' }, ({ a, b }) => mul(a, b));
  for (const family of ['uniform', 'rotation']) {
    const { a, b } = sample(family, 1024);
    const [guarded, bare] = [true, false].map((guard) => emulatedCompute({ fuse }, { guard })(product, { a, b }));
    expect(shareEqual(guarded, bare), family).toBeGreaterThanOrEqual(0.85);
  }
});
