// Schemes as coefficient tables, and the tests' own writers for each form of file.
import { readFileSync } from 'node:fs';

export const [TABLE_1, TABLE_3] = [1, 3].map((table) => readFileSync(`test/fixtures/table${table}.txt`, 'utf8'));

export const flip = (rows) => rows[0].map((_, column) => rows.map((row) => row[column]));

/** `u`, `v` and `w` have a row for each product. */
export const PAPER = (() => {
  const [u, v, w] = TABLE_3.replace(/^#.*\n/, '')
    .split('#\n')
    .map((block) =>
      flip(
        block
          .trim()
          .split('\n')
          .map((row) => row.split(' ').map(Number)),
      ),
    );
  return { n: [3, 3, 3], u, v, w };
})();

const unit = (size, at) => Array.from({ length: size }, (_, k) => Number(k === at));

export function directScheme(m, k, n) {
  const triples = Array.from({ length: m * k * n }, (_, r) => [Math.floor(r / (k * n)), Math.floor(r / n) % k, r % n]);
  return {
    n: [m, k, n],
    u: triples.map(([i, j]) => unit(m * k, i * k + j)),
    v: triples.map(([, j, l]) => unit(k * n, j * n + l)),
    w: triples.map(([i, , l]) => unit(m * n, i * n + l)),
  };
}

/** Another valid scheme, from A·B = (A·P)·(P⁻¹·B) for a shear P, and from moving a factor of 2 within one product. */
export function shear({ n, u, v, w }, random, halves) {
  const k = n[1];
  const from = Math.floor(random() * k);
  const to = (from + 1) % k;
  const moved = halves ? Math.floor(random() * u.length) : -1;
  return {
    n,
    u: u.map((row, r) =>
      row.map((value, at) => (r === moved ? 2 : 1) * (value + (k > 1 && at % k === from ? row[at - from + to] : 0))),
    ),
    v: v.map((row) =>
      row.map((value, at) => value - (k > 1 && Math.floor(at / n[2]) === to ? row[at + (from - to) * n[2]] : 0)),
    ),
    w: w.map((row, r) => row.map((value) => (r === moved ? value / 2 : value))),
  };
}

/** The same products, with factors of 2 and 1/2 on their three sides that cancel. */
export function rescale({ n, u, v, w }, random) {
  const triples = [
    [2, 0.5, 1],
    [1, 2, 0.5],
    [0.5, 1, 2],
    [2, 1, 0.5],
  ];
  const factors = u.map(() => triples[Math.floor(random() * triples.length)]);
  const scale = (rows, side) => rows.map((row, r) => row.map((value) => value * factors[r][side]));
  return { n, u: scale(u, 0), v: scale(v, 1), w: scale(w, 2) };
}

const rowsOf = (values, width) =>
  Array.from({ length: values.length / width }, (_, row) => values.slice(row * width, (row + 1) * width));
const transposedW = ({ n, w }) => w.map((row) => flip(rowsOf(row, n[2])).flat());
const terms = (row) => row.flatMap((value, index) => (value ? { index, value } : []));
const sumOf = (row, name) =>
  terms(row)
    .map(
      ({ index, value }) =>
        `${value < 0 ? '-' : '+'}${Math.abs(value) === 1 ? '' : `${Math.abs(value)}*`}${name(index)}`,
    )
    .join('')
    .replace(/^\+/, '');

export const WRITERS = {
  blocks: ({ u, v, w }) =>
    `${[u, v, w]
      .map((side) =>
        flip(side)
          .map((row) => row.join(' ').replaceAll('0.5', '1/2'))
          .join('\n'),
      )
      .join('\n#\n')}\n`,
  program: ({ u, v, w }) =>
    [
      ...u.map((row, r) => `M${r} = (${sumOf(row, (k) => `A${k}`)})*(${sumOf(v[r], (k) => `B${k}`)})`),
      ...flip(w).map((row, k) => `C${k} = ${sumOf(row, (r) => `M${r}`)}`),
    ].join('\n'),
  json: (scheme) => JSON.stringify({ ...scheme, m: scheme.u.length, z2: false, w: transposedW(scheme) }, null, 1),
  reduced: (scheme) =>
    JSON.stringify(
      {
        n: scheme.n,
        m: scheme.u.length,
        u_fresh: [],
        v_fresh: [],
        w_fresh: [],
        u: scheme.u.map(terms),
        v: scheme.v.map(terms),
        w: flip(transposedW(scheme)).map(terms),
      },
      null,
      1,
    ),
  mathematica: (scheme) =>
    `{\n${scheme.u.map((row, r) => JSON.stringify([rowsOf(row, scheme.n[1]), rowsOf(scheme.v[r], scheme.n[2]), rowsOf(transposedW(scheme)[r], scheme.n[0])])).join(',\n')}\n}`
      .replaceAll('[', '{')
      .replaceAll(']', '}'),
  maple: (scheme) => {
    const matrix = (values, width) =>
      `Matrix(${values.length / width}, ${width}, ${JSON.stringify(rowsOf(values, width))})`;
    const [m, k, n] = scheme.n;
    const third = transposedW(scheme);
    const triads = scheme.u.map(
      (row, r) => `Triad([${matrix(row, k)}, ${matrix(scheme.v[r], n)}, ${matrix(third[r], m)}])`,
    );
    return `A:=Matrix(1, 1, [[A_1_1]]):\nTensor:=TriadSet([${triads.join(',\n')}]):\nLinearAlgebra:-Trace(A);\n`;
  },
  exp: (scheme) =>
    scheme.u
      .map((row, r) =>
        [
          ['a', row, scheme.n[1]],
          ['b', scheme.v[r], scheme.n[2]],
          ['c', transposedW(scheme)[r], scheme.n[0]],
        ]
          .map(([letter, values, width]) =>
            sumOf(values, (k) => `${letter}${Math.floor(k / width) + 1}${(k % width) + 1}`),
          )
          .map((sum) => (/^\w+$/.test(sum) ? sum : `(${sum})`))
          .join('*'),
      )
      .join('\n'),
};

export { STRASSEN } from '../../bench/large.js';

/** The forms in three files. Each gives L, R and P. */
export const TRIPLE_WRITERS = {
  sms: ({ u, v, w }) =>
    [u, v, flip(w)].map((rows) => {
      const cells = rows.flatMap((row, at) =>
        terms(row).map(({ index, value }) => `${at + 1} ${index + 1} ${value}\n`),
      );
      return `# A factor\n${rows.length} ${rows[0].length} R\n${cells.toReversed().join('')}0 0 0\n`;
    }),
  slp: ({ u, v, w }) =>
    [u, v, flip(w)].map((rows) => rows.map((row, at) => `o${at}:=${sumOf(row, (k) => `i${k}`)};\n`).join('')),
};

/**
 * L, R and P of -ALT and then of -CoB. Each CoB has x₀ + x₁ in the place of x₀, or with `extra` as one
 * value more, which every row of the ALT uses.
 */
export function inSixFiles(scheme, extra, form = 'sms') {
  const sides = [scheme.u, scheme.v, scheme.w].map((rows) => {
    const units = rows[0].map((_, at) => unit(rows[0].length, at));
    const sum = units[0].with(1, 1);
    const core = rows.map(([x, y, ...rest]) => (extra ? [x - 1, y - 1, ...rest, 1] : [x, y - x, ...rest]));
    return [core, extra ? [...units, sum] : units.with(0, sum)];
  });
  return [0, 1].flatMap((half) => TRIPLE_WRITERS[form]({ u: sides[0][half], v: sides[1][half], w: sides[2][half] }));
}

/** Runs a program on numbers, with no help from the library. */
function runProgram({ inputs, steps, outputs }, given) {
  const values = new Map(inputs.map((name, k) => [name, given[k]]));
  const run = (term) => {
    if (!Array.isArray(term)) return values.get(term) ?? term;
    const [x, ...rest] = term.slice(1).map(run);
    return { '+': rest.reduce((y, z) => y + z, x), '-': -x, '*': x * rest[0], '/': x / rest[0] }[term[0]];
  };
  for (const { name, value } of steps) values.set(name, run(value));
  return outputs.map((name) => values.get(name) + 0);
}

/** What a scheme gives on some fixed integers, and what it should give. */
export function sampleProduct(scheme) {
  const [m, k, n] = scheme.dimensions;
  const given = scheme.inputs.map((_, at) => ((at * at * 7 + at) % 23) + 1);
  const entry = (c) =>
    given
      .slice(0, k)
      .reduce((total, _, j) => total + given[Math.floor(c / n) * k + j] * given[m * k + j * n + (c % n)], 0);
  return { found: runProgram(scheme, given), wanted: scheme.outputs.map((_, c) => entry(c)) };
}
