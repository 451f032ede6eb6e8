// npm run build && npx tsx scripts/bench-schemes.ts [FOLDER]
// Times the built command on a 12×16×16 scheme: a product of small schemes, which the search finds.
// With the folder of the manual's larger schemes, it reduces those instead.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { range } from '../src/integers.js';
import type { Dimensions } from '../src/paper/program.js';
import { transposeCircuit } from '../src/schemes/circuit.js';
import { expand } from '../src/schemes/expand.js';
import { readScheme, writeScheme } from '../src/schemes/index.js';
import { approximate, ZERO } from '../src/schemes/proof/rational.js';
import { Random } from '../src/schemes/random.js';

type Matrix = number[][];

/** The factors of A, B and C, for each product. */
type Products = Matrix[][];

function run(command: string, input: string = '', paths: readonly string[] = []): { seconds: number; stdout: string } {
  const start = performance.now();
  const { stdout } = spawnSync(process.execPath, ['dist/cli/main.js', ...command.split(' '), ...paths], {
    input,
    encoding: 'utf8',
    maxBuffer: 1e8,
  });
  return { seconds: (performance.now() - start) / 1000, stdout };
}

function find([m, k, n]: Dimensions, rank: number): Products {
  const { u, v, w } = expand(readScheme(run(`search --shape ${m}x${k}x${n} --rank ${rank} --walks 8`).stdout));
  const sides = [
    [u, m, k],
    [v, k, n],
    [transposeCircuit(w), m, n],
  ] as const;
  return range(w.inputs).map((r) =>
    sides.map(([{ outputs }, rows, columns]) =>
      range(rows).map((i) => range(columns).map((j) => approximate(outputs[r].get(i * columns + j) ?? ZERO))),
    ),
  );
}

const kronecker = (x: Matrix, y: Matrix): Matrix =>
  x.flatMap((p) => y.map((q) => p.flatMap((s) => q.map((t) => s * t))));

const nest = (outer: Products, inner: Products): Products =>
  outer.flatMap((x) => inner.map((y) => x.map((factor, side) => kronecker(factor, y[side]))));

const transpose = (x: Matrix): Matrix => x[0].map((_, column) => x.map((row) => row[column]));

const toBlocks = (products: Products): string =>
  range(3)
    .map((side) =>
      transpose(products.map((factors) => factors[side].flat()))
        .map((row) => row.join(' '))
        .join('\n'),
    )
    .join('\n#\n');

/** With C transposed and with fractions, as in Sedoglavic's catalogue. */
function toMaple(products: Products): string {
  const matrix = (x: Matrix, one: string): string =>
    `Matrix(${x.length}, ${x[0].length}, ${JSON.stringify(x).replaceAll('1', one)})`;
  const triads = products.map(
    ([a, b, c]) => `Triad([${matrix(a, '2')}, ${matrix(b, '1')}, ${matrix(transpose(c), '1/2')}])`,
  );
  return `Tensor:=TriadSet([${triads.join(', ')}]):`;
}

/** For m, k and n: the two factors that have that size, and whether it counts their rows. */
const SHARED = [
  [
    [0, true],
    [2, true],
  ],
  [
    [0, false],
    [1, true],
  ],
  [
    [1, false],
    [2, false],
  ],
] as const;

function addLine(x: Matrix, rows: boolean, to: number, sign: number, from: number): void {
  if (rows) x[to] = x[to].map((value, j) => value + sign * x[from][j]);
  else for (const row of x) row[to] += sign * row[from];
}

/** A denser scheme, from A·B = (A·P)·(P⁻¹·B) for a shear P, and likewise on the other sides. */
function sheared(given: Products, shears: number): Products {
  const products = structuredClone(given);
  const random = new Random(1);
  for (const step of range(shears)) {
    const [[x, xRows], [y, yRows]] = SHARED[step % 3];
    const size = step % 3 ? 16 : 12;
    const from = random.below(size);
    const to = (from + 1 + random.below(size - 1)) % size;
    const sign = 2 * random.below(2) - 1;
    for (const factors of products) {
      addLine(factors[x], xRows, to, sign, from);
      addLine(factors[y], yRows, from, -sign, to);
    }
  }
  return products;
}

const termsOf = (products: Products): number =>
  products.reduce((total, factors) => total + factors.reduce((all, x) => all * x.flat().filter(Boolean).length, 1), 0);

function timeLargest(): void {
  const small = find([2, 2, 2], 7);
  const large = nest(nest(small, small), nest(find([3, 2, 4], 20), find([1, 2, 1], 2)));
  const [dense, denser, densest] = [36, 54, 120].map((shears) => sheared(large, shears));
  const blocks = toBlocks(dense);
  const files: [string, Products, string][] = [
    ['Maple', large, toMaple(large)],
    ['three blocks', dense, blocks],
    ['three blocks, last entry wrong', dense, `${blocks.trimEnd()}7`],
    ['program text', dense, writeScheme(readScheme(blocks))],
    ['three blocks', denser, toBlocks(denser)],
    ['three blocks', densest, toBlocks(densest)],
  ];

  console.log(`12×16×16, rank ${large.length}`);
  for (const [form, products, text] of files) {
    const { seconds, stdout } = run('verify - --json', text);
    const { error, failure } = JSON.parse(stdout);
    const size = `${(text.length / 2 ** 20).toFixed(1)} MB, ${Math.round(termsOf(products) / 1e6)} million terms`;
    console.log(`verify, ${form}, ${size}: ${seconds.toFixed(1)} s. ${error ?? failure ?? 'Valid.'}`);
  }
  for (const flags of ['--seconds 2', '--seconds 10', '--seconds 10 --basis', '--seconds 10 --method exact']) {
    const { seconds, stdout } = run(`reduce - --json ${flags}`, blocks);
    console.log(`reduce ${flags}: ${seconds.toFixed(1)} s, ${JSON.parse(stdout).additions} additions`);
  }
}

function reducePublished(folder: string): void {
  for (const prefix of ['3x4x7', '5x5x5', '6x6x6', '4x4x4']) {
    const paths = readdirSync(folder).flatMap((name) => (name.startsWith(prefix) ? join(folder, name) : []));
    const { seconds, stdout } = run('reduce --json --seconds 60', '', paths);
    const { error, additions, scalings, timedOut } = JSON.parse(stdout);
    const result = error ?? `${additions} additions, ${scalings} scalings${timedOut ? ', out of time' : ''}`;
    console.log(`${prefix}: ${seconds.toFixed(1)} s, ${result}`);
  }
}

const [folder] = process.argv.slice(2);
if (folder) reducePublished(folder);
else timeLargest();
