import { generateShader, Rank23Error } from 'rank23';
import { readScheme, verifyScheme, writeScheme } from 'rank23/schemes';
import { describe, expect, test } from 'vitest';
import { RANK23 } from '../../src/paper/table2.js';
import { expand } from '../../src/schemes/expand.js';
import { seeded } from '../support/reference.js';
import { directScheme, PAPER, shear, TABLE_1, TABLE_3, WRITERS } from '../support/schemes.js';

const report = (source) => verifyScheme(readScheme(source));
const TABLE_2 = writeScheme({ ...RANK23, dimensions: [3, 3, 3] });

/** Each product's three factors, with the first coefficient of U and of V made positive, in a fixed order. */
function upToSigns(text) {
  const { u, v, w } = expand(readScheme(text));
  return u.outputs
    .map((left, r) => {
      const [x, y] = [left, v.outputs[r]].map((row) => [...row.values()][0][0]);
      const scaled = (row, sign) => [...row].map(([k, [top]]) => [k, top * sign]);
      return [scaled(left, x), scaled(v.outputs[r], y), w.outputs.map((row) => (row.get(r)?.[0] ?? 0n) * x * y)].join(
        ' | ',
      );
    })
    .toSorted();
}

test("the paper's three tables are one scheme, with 110, 59 and 110 additions", () => {
  const tables = [TABLE_1, TABLE_2, TABLE_3];
  expect(tables.map(report)).toMatchObject(
    [110, 59, 110].map((additions) => ({ valid: true, rank: 23, additions, stability: 83, negations: 0 })),
  );
  expect(upToSigns(TABLE_2)).toHaveLength(23);
  for (const table of tables) expect(upToSigns(table)).toEqual(upToSigns(TABLE_2));
  expect(report(WRITERS.blocks(directScheme(3, 3, 3)))).toMatchObject({
    valid: true,
    rank: 27,
    additions: 18,
    stability: 3,
  });
});

const utf16 = (text) => Buffer.from(text, 'utf16le');
const SAVED = {
  'a BOM': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16': (text) => utf16(`\ufeff${text}`),
  'UTF-16, big-endian': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16 with no BOM': utf16,
  'a legacy code page': (text) => Buffer.from(`# Mårtensson\n${text}`, 'latin1'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  tabs: (text) => text.replaceAll(' ', '\t'),
  'hard spaces': (text) => text.replaceAll(' ', '\u00a0'),
  comments: (text) => `// one\n(* two\nlines *)\n% "three\n${text.replace('\n', ' # four (*\n# five\n')}`,
  'blank lines': (text) => `\n\n${text.replaceAll('\n', '\n\n')}\n\n`,
  'colour codes': (text) => `\x1b[1;32m${text.replace('\n', '\x1b[0m\n')}`,
  'a title': (text) => `Our scheme (rank = 23)\n${text}`,
  'a header': (text) => `3 3 3 23\n${text}`,
  'a Unicode minus': (text) => text.replaceAll('-', '−'),
};

describe.for(Object.entries(WRITERS))('%s', ([, write]) => {
  const clean = write(PAPER);

  test.for(Object.keys(SAVED))('reads the same with %s', (way) => {
    expect(readScheme(SAVED[way](clean))).toEqual(readScheme(clean));
    expect(upToSigns(clean)).toEqual(upToSigns(TABLE_3));
  });

  test('reads any shape, with fractions, and what is then written reads back', () => {
    const random = seeded(1);
    for (const shape of [
      [1, 1, 1],
      [1, 2, 2],
      [2, 3, 4],
      [4, 2, 3],
      [3, 3, 3],
    ]) {
      const scheme = readScheme(write(shear(shear(directScheme(...shape), random, true), random)));
      expect(verifyScheme(scheme)).toMatchObject({
        valid: true,
        dimensions: shape,
        rank: shape[0] * shape[1] * shape[2],
      });
      expect(verifyScheme(readScheme(writeScheme(scheme)))).toEqual({ ...verifyScheme(scheme), conventions: [] });
    }
  });

  test('damaged text gives a report or a clear error', () => {
    const random = seeded(2);
    const junk = [
      '',
      '-',
      '(',
      ')',
      '{',
      ']',
      ',',
      '"',
      '\n',
      '#',
      '9',
      '/0',
      '*',
      '=',
      'x',
      '1e99',
      '\0',
      '\\',
      'A99',
      '0',
      '(*',
      'null',
    ];
    const outcomes = { wrong: 0, refused: 0 };
    for (let trial = 0; trial < 300; trial++) {
      const at = Math.floor(random() * clean.length);
      const text =
        clean.slice(0, at) + junk[Math.floor(random() * junk.length)] + clean.slice(at + [0, 1, 1, 40, 1e9][trial % 5]);
      try {
        const { valid, failure } = report(text);
        if (!valid) expect((outcomes.wrong++, failure)).toMatch(/^In C\d+, the coefficient/);
      } catch (error) {
        expect(error, text).toBeInstanceOf(Rank23Error);
        expect(error.message, text).toMatch(/^Line \d+: ./);
        outcomes.refused++;
      }
    }
    expect(outcomes.refused).toBeGreaterThan(100);
  });
});

test('three blocks as pasted, exported or spaced', () => {
  const clean = WRITERS.blocks(PAPER);
  const variants = [
    `\\begin{tabular}{ccc}\n${clean.replaceAll(' ', ' & ').replaceAll('#', '\\#').replaceAll('\n', '\\\\\n')}\\end{tabular}`,
    clean.replaceAll('#', ''),
    clean.replaceAll('#\n', ''),
    clean.replaceAll(' ', ',').replaceAll('#', '#,,,'),
    `U:\n${clean.replace('#', 'V:').replace('#', 'W:')}`,
    clean.replace(/\d/g, '$&.000e+00'),
  ];
  for (const text of variants) expect(readScheme(text)).toEqual(readScheme(clean));
});

test('program text as LaTeX', () => {
  const latex = TABLE_2.replace(/^#.*\n/gm, '')
    .replace(/([a-zA-Z])(\d+)/g, '$1_{$2}')
    .replaceAll('*', '')
    .replaceAll('=', '&=& \\phantom{(}')
    .replaceAll('\n', '\\\\\n~\\\\\n');
  expect(readScheme(latex)).toEqual(readScheme(TABLE_2));
});

test('a stored version 1 program opens, and a later version is refused', () => {
  const stored =
    '# rank23 program, version 1\n# 1x2x1: 2 multiplications, 3 additions\nt0 = A0+A1\nM0 = t0*B0\nM1 = (2*A1)*(B1-B0)\nC0 = M0+M1/2\n';
  expect(report(stored)).toMatchObject({ valid: true, rank: 2, additions: 3, fractions: true });
  expect(report(JSON.stringify({ valid: true, program: stored }))).toEqual(report(stored));
  expect(() => readScheme(stored.replace('version 1', 'version 3'))).toThrow(/version 3.*Upgrade/);
});

test('a wrong scheme is told by its first equation, and cannot run', () => {
  const wrong = readScheme(TABLE_1.replace('C1 = M0+M1+M5', 'C1 = M0+M5'));
  expect(verifyScheme(wrong)).toMatchObject({
    valid: false,
    onlyModulo2: false,
    failure: 'In C1, the coefficient of A0*B1 is 0 and must be 1.',
  });
  expect(() => generateShader({ algorithm: wrong })).toThrow(/verifyScheme/);
  expect(() => generateShader({ algorithm: readScheme(WRITERS.json(directScheme(2, 2, 2))) })).toThrow(/3×3/);
});

test('a scheme that holds only modulo 2 is recognised, in either orientation', () => {
  const unsigned = JSON.parse(JSON.stringify(PAPER).replaceAll('-', ''));
  for (const write of [WRITERS.json, WRITERS.blocks])
    expect(report(write(unsigned))).toMatchObject({ valid: false, onlyModulo2: true });
});

test('a proof cannot be outlived: the scheme is frozen, and a copy is proven again', () => {
  const scheme = readScheme(TABLE_1);
  expect(() => (scheme.steps[0].value[1] = 'A2')).toThrow(TypeError);
  const copy = structuredClone(scheme);
  expect(() => generateShader({ algorithm: copy })).toThrow(/verifyScheme/);
  verifyScheme(copy);
  expect(generateShader({ algorithm: copy })).toContain('110 additions');
});

test('names from a file reach WGSL only as checked identifiers', () => {
  const code = generateShader({
    algorithm: readScheme(
      `# secret\n${TABLE_2.replaceAll('t0', 'discard').replaceAll('u0', 'secret_name').replaceAll('v0', 'f32')}`,
    ),
  });
  expect(code).not.toMatch(/discard|secret|let f32/);
  const built = JSON.parse(JSON.stringify(readScheme(TABLE_2)).replaceAll('t0', 'x = 1; } fn evil() {'));
  verifyScheme(built);
  expect(generateShader({ algorithm: built })).not.toContain('evil');
});

test.for([
  ['nothing', '', /no scheme/],
  ['a short row', WRITERS.blocks(PAPER).replace(/ 0\n#/, '\n#'), /Line 9: this row has 22 numbers/],
  ['a missing row', WRITERS.blocks(PAPER).replace(/.*\n/, ''), /8, 9, 9 rows/],
  ['a column of words', WRITERS.blocks(PAPER).replace(/\d$/gm, '$& note'), /Line 1: 'note' is not a number/],
  ['a symbol', '1 0\n#\n1 x\n#\n1 0', /Line 3: 'x'.*approximate/],
  ['an unknown name', 'M0 = A0*B0\nC0 = M1', /Line 2: 'M1' is not defined/],
  ['a commutative trick', 'M0 = (A0+B0)*B0', /Line 1: this adds a sum of A to a sum of B/],
  ['a forward reference', WRITERS.reduced(PAPER).replace('"index": 1', '"index": 9'), /Line \d+: index is 9/],
  ['a large file', ' '.repeat(4 * 2 ** 20 + 1), /4 MB/],
  ['a large rank', '{"n": [3, 3, 3], "m": 1000000000}', /1 to 2048/],
  ['a wide row', `${'1 '.repeat(5000)}\n`.repeat(3), /rank is 5000.*2048/],
  ['deep braces', '{'.repeat(1e6), /nested over 32/],
  ['deep brackets', `M0 = ${'('.repeat(1000)}`, /nested over 32/],
  [
    'an explosion',
    `c0 = 3\n${Array.from({ length: 60 }, (_, k) => `c${k + 1} = c${k}*c${k}`).join('\n')}\nC0 = c60*A0*B0`,
    /256 bits/,
  ],
])('refuses %s', ([, text, message]) => expect(() => readScheme(text)).toThrow(message));

test.for(['(*', '/*', '"', '\\', '1', 'a', '-', '\n', '_{', '{"a":', '"\\', '# ', 'a ', '0 '])(
  '4 MB of %j is refused',
  (unit) => {
    for (const head of ['', '{"a": ', 'x = '])
      expect(() => readScheme(head + unit.repeat(4e6 / unit.length))).toThrow(Rank23Error);
  },
);
