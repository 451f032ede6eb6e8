// The verifier against Brent's equations written out, in each of its kinds of arithmetic.
import { generateShader } from 'rank23';
import { readScheme, verifyScheme } from 'rank23/schemes';
import { expect, test } from 'vitest';
import { assemble } from '../../src/schemes/assemble.js';
import { plainCircuit, rowOf, transposeCircuit } from '../../src/schemes/circuit.js';
import { firstFailure } from '../../src/schemes/proof/equations.js';
import { rational } from '../../src/schemes/proof/rational.js';
import { seeded } from '../support/reference.js';
import { directScheme, PAPER, shear, WRITERS } from '../support/schemes.js';

function toSides({ n, u, v, w }) {
  const [left, right, third] = [u, v, w].map((rows) =>
    plainCircuit(
      rows[0].length,
      rows.map((row) => rowOf(row.map((value) => rational(BigInt(value))))),
    ),
  );
  return { dimensions: n, u: left, v: right, w: transposeCircuit(third) };
}

function failuresOf({ n: [, k, n], u, v, w }) {
  const found = [];
  for (const c of w[0].keys()) {
    for (const a of u[0].keys()) {
      for (const b of v[0].keys()) {
        const sum = u.reduce((total, row, r) => total + BigInt(row[a]) * BigInt(v[r][b]) * BigInt(w[r][c]), 0n);
        const wanted = BigInt(
          Math.floor(a / k) === Math.floor(c / n) && a % k === Math.floor(b / n) && b % n === c % n,
        );
        if (sum !== wanted)
          found.push({
            text: `In C${c}, the coefficient of A${a}*B${b} is ${sum} and must be ${wanted}.`,
            odd: (sum - wanted) % 2n !== 0n,
          });
      }
    }
  }
  return found;
}

/** With two more products that cancel, of coefficients up to `size`. */
function padded({ n, u, v, w }, size, random) {
  const [x, y, z] = [u, v, w].map(([row]) => row.map(() => Math.round((2 * random() - 1) * size)));
  return { n, u: [...u, x, x], v: [...v, y, y], w: [...w, z, z.map((value) => 0 - value)] };
}

test.for([1, 30, 4e3, 1e5, 2e5, 1e15])(
  'with coefficients up to %d, the verdict and the first failure are exact',
  (size) => {
    const random = seeded(5);
    for (let trial = 0; trial < 24; trial++) {
      const table = structuredClone(padded(shear(trial % 2 ? PAPER : directScheme(2, 3, 4), random), size, random));
      const rows = table['uvw'[trial % 3]];
      const row = rows[Math.floor(random() * rows.length)];
      if (trial > 3) row[Math.floor(random() * row.length)] += [1, -1, 2, -2][trial % 4];
      const failures = failuresOf(table);
      const { valid, failure, onlyModulo2 } = verifyScheme(assemble(toSides(table)));
      expect([valid, failure]).toEqual([trial <= 3, failures[0]?.text]);
      expect(onlyModulo2).toBe(!valid && !failures.some(({ odd }) => odd));
    }
  },
);

test('an error that doubles would round away, or that the first primes divide, is found', () => {
  const [p, q] = [1048573, 1048571];
  expect(verifyScheme(readScheme(`C0 = A0*B0+(${p}*A0)*(${q * 1048559}*B0)`)).valid).toBe(false);
  expect(verifyScheme(readScheme('C0 = A0*B0+(A0/999999999999999)*(B0/999999999999999)')).valid).toBe(false);
  expect(verifyScheme(readScheme('C0 = (A0/3)*(B0/7)*20+(A0/999999999999999)*B0*999999999999999/21')).valid).toBe(true);
});

test('a scheme of rank 2,048 with 16 a side is proven', () => {
  const table = shear(directScheme(8, 16, 16), seeded(6), true);
  expect(verifyScheme(readScheme(WRITERS.maple(table)))).toMatchObject({
    valid: true,
    rank: 2048,
    dimensions: [8, 16, 16],
  });
});

test('a valid scheme that is too large to prove is refused, with the limit', () => {
  const sides = toSides(directScheme(4, 16, 16));
  // Pairs of dense products that cancel, with coefficients that need many primes.
  const dense = (size, sign) => rowOf(Array(size).fill(rational(sign * 2n ** 200n)));
  const more = (circuit, size, turns) =>
    plainCircuit(size, [
      ...circuit.outputs,
      ...Array.from({ length: 200 }, (_, r) => dense(size, turns && r % 2 ? -1n : 1n)),
    ]);
  const third = more(transposeCircuit(sides.w), 64, true);
  expect(() =>
    firstFailure({ ...sides, u: more(sides.u, 64), v: more(sides.v, 256), w: transposeCircuit(third) }),
  ).toThrow(/needs \d+ multiplications, and the limit is 3000000000/);
});

test('a dense table that is wrong gets its verdict, however many terms it has', () => {
  const random = seeded(7);
  const dense = () => Array.from({ length: 600 }, () => Array.from({ length: 256 }, () => (random() < 0.5 ? 1 : -1)));
  expect(firstFailure(toSides({ n: [16, 16, 16], u: dense(), v: dense(), w: dense() }))).toMatchObject({ c: 0 });
});

test('a proof is not remembered for a scheme that can still change', () => {
  const scheme = Object.freeze(structuredClone(readScheme(WRITERS.blocks(PAPER))));
  expect(verifyScheme(scheme).valid).toBe(true);
  scheme.steps[0].value[1] = 'A2';
  expect(verifyScheme(scheme).valid).toBe(false);
});

test('a valid scheme of another shape, as the algorithm, is told its shape and where it runs', () => {
  const algorithm = readScheme(WRITERS.blocks(directScheme(2, 3, 4)));
  expect(() => generateShader({ algorithm })).toThrow(/algorithm is 2×3×4. Use a 3×3×3 scheme.*rank23\/large/);
  expect(() => generateShader({ algorithm: { ...algorithm } })).toThrow(/verifyScheme finds valid/);
});
