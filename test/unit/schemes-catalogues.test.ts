// The forms of the public catalogues, and files that are not text.
import { gzipSync } from 'node:zlib';
import { readScheme, verifyScheme, writeScheme } from 'rank23/schemes';
import { expect, test } from 'vitest';
import { seeded } from '../support/reference.js';
import {
  directScheme,
  flip,
  inSixFiles,
  PAPER,
  sampleProduct,
  shear,
  TRIPLE_WRITERS,
  WRITERS,
} from '../support/schemes.js';

const report = (source) => verifyScheme(readScheme(source));
const oneLineEach = ({ n, u, v, w }) =>
  `${n.join(' ')} ${u.length}\n${[u, v, w].map((rows) => rows.flat().join(' ')).join('\n')}\n`;

test.for(Object.entries({ ...TRIPLE_WRITERS, 'a line for each factor': oneLineEach }))(
  '%s reads any shape, with fractions',
  ([, write]) => {
    const random = seeded(4);
    for (const table of [
      PAPER,
      directScheme(1, 1, 1),
      shear(directScheme(2, 3, 4), random, true),
      shear(directScheme(4, 2, 3), random),
    ]) {
      const scheme = readScheme(write(table));
      const { additions, rank, stability } = report(WRITERS.blocks(table));
      expect(verifyScheme(scheme)).toMatchObject({ valid: true, dimensions: table.n, additions, rank, stability });
      const { found, wanted } = sampleProduct(scheme);
      expect(found).toEqual(wanted);
    }
  },
);

const [L, R, P] = TRIPLE_WRITERS.sms(PAPER);

test('a triple may mix its forms and encodings, or be joined into one file', () => {
  const mixed = [
    Buffer.from(`\ufeff${L.replaceAll('\n', '\r\n')}`, 'utf16le'),
    TRIPLE_WRITERS.slp(PAPER)[1],
    `Product matrix\n${P}`,
  ];
  expect(report(mixed)).toMatchObject({
    valid: true,
    additions: 110,
    conventions: ['In P: Passed over as text: line 1.'],
  });
  expect(readScheme(L + R + P)).toEqual(readScheme([L, R, P]));
});

test('.slp keeps its shared sums, its brackets and its reused names', () => {
  const left = 't1:=i0+i1;\no0:=t1*2;\nt1:=t1-i0;\no1:=-t1;';
  expect(report([left, 'o0:=i0; o1:=(i0-i1)*2;', 'o0:=(i0+i1)/2;'])).toMatchObject({
    valid: true,
    dimensions: [1, 2, 1],
    additions: 4,
    scalings: 3,
  });
});

test.for([
  ['one factor alone', L, /1 of the 3 factors.*L, R and P/],
  ['one program alone', 'o0:=i0+i1;', /1 of the 3 factors/],
  ['two factors', [L, R], /2 sources/],
  ['the wrong order', [L, P, R], /23×9, 9×23, 23×9.*in that order/],
  ['a cut file', [L, R.replace('0 0 0', ''), P], /In R, file 2 of 3: Line \d+: .*0 0 0/],
  ['an index out of range', [L.replace('R\n', 'R\n24 1 1\n'), R, P], /In L.*Line 3: the row is '24'.*1 to 23/],
  ['a repeated cell', [L.replace('R\n', 'R\n1 2 1\n'), R, P], /row 1, column 2 already has a value/],
  ['another form', [L, R, WRITERS.blocks(PAPER)], /In P.*neither .sms nor .slp/],
  ['a product in a factor', ['o0:=i0*i1;', R, P], /In L.*Line 1: this is not linear/],
  ['a missing output', ['o0:=i0;\no2:=i1;', R, P], /not defined o1/],
  ['a cut TriadSet', WRITERS.maple(PAPER).slice(0, 900), /TriadSet of line 2.*not closed/],
  [
    'a short factor',
    oneLineEach(PAPER).replace(/ \S+\n$/, ''),
    /Line 4: this row has 206 numbers and the header needs 23 × 9/,
  ],
])('refuses %s', ([, source, message]) => expect(() => readScheme(source)).toThrow(message));

const additionsIn = (texts) =>
  texts.flatMap((text) => text.match(/^[1-9]\d* (?=\d+ -?\d)/gm).filter((row, at, all) => all.indexOf(row) < at))
    .length;

test.for(['sms', 'slp'])('in six %s files, a square CoB is counted apart, and stays so when stored', (form) => {
  const files = inSixFiles(PAPER, 0, form);
  const expected = {
    valid: true,
    stability: 83,
    conversions: 3,
    additions: additionsIn(inSixFiles(PAPER, 0).slice(0, 3)),
  };
  for (const source of [files, [...files.slice(3), ...files.slice(0, 3)], writeScheme(readScheme(files))])
    expect(report(source)).toMatchObject(expected);
  const { found, wanted } = sampleProduct(readScheme(files));
  expect(found).toEqual(wanted);
});

test('a CoB with more values than its matrix is counted with the rest, side by side', () => {
  const [square, wide] = [0, 1].map((extra) => inSixFiles(PAPER, extra));
  expect(report(wide)).toMatchObject({ valid: true, conversions: 0, additions: additionsIn(wide) });
  expect(readScheme(wide.join(''))).toEqual(readScheme(wide));
  const mixed = square.map((text, k) => (k % 3 === 1 ? wide[k] : text));
  expect(report(mixed)).toMatchObject({
    valid: true,
    conversions: 2,
    additions: additionsIn(mixed) - 2,
    conventions: [expect.stringMatching(/CoB of R has 10 values for 9 entries/)],
  });
  expect(() => readScheme([...wide.slice(0, 3), ...square.slice(3)])).toThrow(/23×10, 23×10, 10×23, 9×9.*do not fit/);
});

test('half of six files asks for the other half, and is not said to be transposed', () => {
  const [square, wide] = [0, 1].map((extra) => inSixFiles(PAPER, extra));
  for (const half of [square.slice(0, 3), square.slice(3), wide.slice(3)])
    expect(report(half)).toMatchObject({ valid: false, conventions: [expect.stringMatching(/give the other three/)] });
  expect(() => readScheme(wide.slice(0, 3))).toThrow(/give the other three/);
  expect(() => readScheme(wide.with(4, '\n'))).toThrow(/In R, file 5 of 6: It is empty/);
});

/** The paper's scheme with A3+A6 and A3+A6+A0 shared in U, nothing in V, and M0+M1 in W. */
const SUBSTITUTED = (() => {
  const u = PAPER.u.map((row) => {
    const shared = row[3] === row[6] ? row[3] : 0;
    return [
      ...row
        .with(0, row[0] - shared)
        .with(3, row[3] - shared)
        .with(6, row[6] - shared),
      0,
      shared,
    ];
  });
  const w = flip(PAPER.w).map(([x, y, ...rest]) => (x === y ? [0, 0, ...rest, x] : [x, y, ...rest, 0]));
  const blocks = WRITERS.blocks({ u, v: PAPER.v, w: flip(w) });
  return `${blocks}# Substitution information\n0 0 0 1 0 0 1 0 0\n1 0 0 0 0 0 0 0 0 1\n#\n\n#\n1 1${' 0'.repeat(21)}\n`;
})();

test('three blocks with substitutions keep their shared sums', () => {
  const scheme = readScheme(SUBSTITUTED);
  expect(verifyScheme(scheme)).toMatchObject({ valid: true, rank: 23, stability: 83 });
  expect(writeScheme(scheme)).toMatch(/^t0 = A3\+A6\nt1 = A0\+t0$[^]*^v0 = M0\+M1$/m);
  expect(readScheme(SUBSTITUTED.replaceAll(' ', ',').replace('n,i', 'n i').replaceAll('\n', ',,\r\n'))).toEqual(scheme);
  expect(readScheme(SUBSTITUTED.replace(/.+/g, '"$&"'))).toEqual(scheme);
  expect(report(`${WRITERS.blocks(PAPER)}# Substitution information\n#\n#\n`).additions).toBe(110);
});

test.for([
  ['a lost divider', SUBSTITUTED.replace('#\n\n#', '#'), /Line 32: less their 2 and 1 shared sums.*even an empty one/],
  [
    'a short sum',
    SUBSTITUTED.replace('0 0 0 1 0 0 1 0 0\n1', '0 0 0 1 0 0 1\n1'),
    /Line 33: .*7 numbers.*9 entries of A/,
  ],
  ['a sum of itself', SUBSTITUTED.replace('0 0 1\n#\n\n', '0 0 1 1\n#\n\n'), /Line 34: this shared sum uses itself/],
  ['a fourth block', `${SUBSTITUTED}#\n1 1`, /past the third block/],
])('substitutions with %s are refused', ([, source, message]) => expect(() => readScheme(source)).toThrow(message));

const bytes = (text) => Buffer.from(text, 'latin1');

test.for([
  [/NumPy archive \(.npz\).*numpy.savetxt/, bytes(`PK\x03\x04${'\0'.repeat(26)}u.npy${'\0'.repeat(5e6)}`)],
  [/NumPy array \(.npy\).*numpy.savetxt/, bytes('\x93NUMPY\x01\0v\0{')],
  [/compressed.*gunzip/, gzipSync(L)],
  [/a PDF.*paste/, bytes('%PDF-1.7\n')],
  [/binary.*Export/, new Uint8Array(Float64Array.from(PAPER.u.flat()).buffer)],
])('a binary file is named: %s', ([message, source]) => expect(() => readScheme(source)).toThrow(message));
