// Schemes as notebooks hold them: arrays, and functions.
import { readScheme, verifyScheme, writeScheme } from 'rank23/schemes';
import { expect, test } from 'vitest';
import { seeded } from '../support/reference.js';
import { directScheme, flip, PAPER, sampleProduct, shear, TABLE_1, WRITERS } from '../support/schemes.js';

const report = (source) => verifyScheme(readScheme(source));
const FACTORS = [PAPER.u, PAPER.v, PAPER.w].map(flip);
const list = (rows) => JSON.stringify(rows).replaceAll('],', '],\n ');
/** As NumPy shows floats: with a point, and wrapped inside a row. */
const floats = (rows) =>
  list(rows)
    .replace(/-?\d/g, ' $&.')
    .replace(/.{60},/g, '$&\n  ');
const NAMED = FACTORS.map((rows, k) => `${'UVW'[k]} = np.array(${list(rows)})`).join('\n');

const notebook = (...cells) =>
  JSON.stringify(
    {
      cells: [
        { cell_type: 'markdown', source: ['x1 = A0 is "[[1, 2]]"'] },
        ...cells.map((code) => ({ cell_type: 'code', outputs: [{ text: [NAMED] }], source: code.split(/(?<=\n)/) })),
      ],
      nbformat: 4,
    },
    null,
    1,
  );

test.for([
  ['named arrays among code', `import numpy as np\n${NAMED}\nT = np.einsum('ir,jr,kr->ijk', U, V, W)\nprint(T[0][1])`],
  ['a tuple, as shown', `Out[3]: (${FACTORS.map((rows) => `array(${floats(rows)}, dtype=float32)`).join(', ')})`],
  ['printed arrays', FACTORS.map((rows) => floats(rows).replaceAll(',', ' ')).join('\n')],
  ['one array of three', `factors = torch.tensor(${list(FACTORS)})`],
  ['plain lists', FACTORS.map((rows, k) => `${'uvw'[k]} = ${list(rows).replaceAll(']]', '], # last\n]')}`).join('\n')],
  ['one list', JSON.stringify(FACTORS)],
  ['a row for each product', FACTORS.map((rows) => `np.array(${list(flip(rows))}).T.astype(int)`).join('\n')],
  [
    'a notebook on one line, with its code in one string',
    JSON.stringify({ cells: [{ source: NAMED, cell_type: 'code' }] }),
  ],
  ['a session with its prompts', NAMED.replace(/^[UVW]/gm, '>>> $&').replace(/^ /gm, '... ')],
  ['numbers with their types', list(FACTORS).replace(/-1/g, 'Fraction(-2, 2)').replace(/\b0/g, 'np.float64(0.0)')],
  [
    'arrays beside an example and a function that uses them',
    `A = 2 * np.array([[1, 2], [3, 4]])\n${NAMED}\ndef rank(U, V):\n n, r = U.shape\n m, r = V.shape\n return r`,
  ],
  ['arrays below a starred argument', `print(*sizes)\n${NAMED}`],
  ['a saved notebook', notebook('%matplotlib inline', NAMED)],
])('reads %s', ([, text]) => expect(readScheme(text)).toEqual(readScheme(WRITERS.blocks(PAPER))));

test('arrays may have any shape, and fractions', () => {
  const { u, v, w } = shear(directScheme(2, 3, 4), seeded(4), true);
  const scheme = readScheme([u, v, w].map((rows) => `np.array(${list(flip(rows))})`).join('\n'));
  expect(verifyScheme(scheme)).toMatchObject({ valid: true, dimensions: [2, 3, 4], fractions: true });
});

test('a citation or an example in brackets does not make a program a file of arrays', () => {
  expect(report(`From the paper [[1]], to try on [[1, 2], [3, 4]]\n${TABLE_1}`).valid).toBe(true);
});

test.for([
  ['a cut file', NAMED.slice(0, -40), /2 whole arrays of numbers \(from line 1, 10\)/],
  ['a fourth array', `${NAMED}\nW2 = np.array(${list(FACTORS[2])})`, /4 whole arrays.*Give U, V and W alone/],
  ['an elided array', NAMED.replace('0,0,', '0, ..., '), /Line 1: .*\.\.\..*tolist/],
  ['complex numbers', NAMED.replace('1,', '0.5+0.5j,'), /Line 1: this array has complex numbers/],
  ['a factor before', NAMED.replace('V = ', 'V = 0.5 * '), /Line 10: this array is part of a calculation/],
  ['a divisor after', `${NAMED} / 2`, /Line 19: this array is part of a calculation/],
  ['a method after', `${NAMED}.T.round()`, /Line 19: this array is part of a calculation/],
  ['a short row', NAMED.replace('V = np.array([[0,', 'V = np.array([['), /Line 10: this row has 22 numbers/],
  ['a notebook with no code', notebook(), /notebook that is damaged or has no code/],
  ['a cut notebook', notebook(NAMED).slice(0, -9), /notebook that is damaged/],
  ['a function on blocks', 'def f(A, B):\n a = A[:n, :n]\n return a', /unpack two matrices or index them/],
])('refuses %s', ([, text, message]) => expect(() => readScheme(text)).toThrow(message));

const PRODUCTS = `
    m1 = (a + d) * (e + h); m2 = (c + d) * e
    m3 = a * (f - h)
    m4 = d * (g - e)  # a comment
    m5 = (a + b) * h
    m6 = (c - a) * (e +
                    f)
    m7 = (b - d) * \\
        (g + h)`;
const RESULT = '[[m1 + m4 - m5 + m7, m3 + m5],\n [m2 + m4, m1 - m2 + m3 + m6]]';
const UNPACK = 'a, b, c, d = X.flatten()\n    e, f, g, h = np.ravel(Y)';
const strassen = ({ head = UNPACK, products = PRODUCTS, end = `return np.array(${RESULT})` }) =>
  `import numpy as np\n\ndef strassen(X, Y):\n    ${head}${products}\n    ${end}\n`;
const spelt = (spell) =>
  PRODUCTS.replace(/\b[a-h]\b(?! comment)/g, (letter) => {
    const at = letter.charCodeAt(0) - 97;
    return spell('XY'[at >> 2], (at >> 1) & 1, at & 1);
  });

test.for([
  ['unpacked entries', strassen({})],
  ['unpacked rows', strassen({ head: '(a, b), (c, d) = X\n    [[e, f], [g, h]] = Y.tolist()' })],
  [
    'a row at a time',
    strassen({ head: 'a, b = X[0]; c, d = X[1]\n    e, f, g, h = Y[0, 0], Y[0, 1], Y[1, 0], Y[1, 1]' }),
  ],
  [
    'two indices',
    strassen({ head: 'X = np.asarray(X, dtype=float)', products: spelt((x, i, j) => `${x}[${i}][${j}]`) }),
  ],
  ['flat indices', strassen({ head: 'n = len(X)', products: spelt((x, i, j) => `${x}[${2 * i + j}]`) })],
  [
    'names that are ours for other things',
    strassen({})
      .replace(/\ba\b(?! comment)/g, 'B3')
      .replace(/m([1-3])/g, 'C$1')
      .replaceAll('m4', 'A0')
      .replaceAll('m5', 's_1'),
  ],
  [
    'a result that is filled in',
    strassen({
      end: 'C = np.zeros((2, 2))\nC[1, 1] = m1 - m2\nC[1, 1] += m3 + m6\nC[0][0] += m1 + m4 - m5 + m7\nC[0, 1], C[1, 0] = m3 + m5, m2 + m4\nreturn C',
    }),
  ],
  [
    'a name used again',
    strassen({ end: 'm7 = m7 + m1\nm7 -= m5 - m4\nreturn m7, m3 + m5, m2 + m4, m1 - m2 + m3 + m6' }),
  ],
  [
    'annotations, a docstring, checks and a test',
    `${strassen({
      head: `"""Seven\n for a = 2×2."""\n if X.shape != (2, 2):\n raise ValueError('no')\n ${UNPACK}`,
    }).replace(
      '(X, Y)',
      '(X: list[list[float]],\n Y: np.ndarray) -> np.ndarray',
    )}\ndef check(n):\n for _ in range(n):\n  print(strassen(np.array([[1, 2], [3, 4]]), B))\n return True`,
  ],
  ['further parameters', strassen({}).replace('(X, Y)', '(self, X, Y, dtype=float)')],
  ['prompts', strassen({}).replace('def', 'In [2]: def').replace(/^ /gm, '   ...: ')],
  [
    'sums that start from zero',
    strassen({
      end: 'C = [0, m3 + m5, m2 + m4, 0]\nC[0] += m1 + m4 - m5 + m7\ns = 0\ns -= m2 - m1\nC[3] = s + m3 + m6\nreturn C',
    }),
  ],
  ['a saved notebook', notebook('import sys', strassen({}))],
])('reads a function with %s', ([, text]) => {
  const scheme = readScheme(text);
  for (const source of [text, writeScheme(scheme)])
    expect(report(source)).toMatchObject({ valid: true, dimensions: [2, 2, 2], rank: 7, additions: 18 });
  const { found, wanted } = sampleProduct(scheme);
  expect(found).toEqual(wanted);
});

test('the indices tell the shape, and constants may be floats', () => {
  const text = 'def f(A, B):\n return [(2.*A[0][0])*B[0][0]*.5 + A[0][1]*B[1][0], A[0][0]*B[0][1] + A[0][1]*B[1][1]]';
  expect(report(text)).toMatchObject({ valid: true, dimensions: [1, 2, 2] });
});

test("the places in the returned list count, and a failure has the function's own names", () => {
  const end = 'p, q, r, s = m1 + m4 - m5 + m7, m3 + m5, m2 + m4, m1 - m2 + m3 + m6\nreturn ';
  expect(report(strassen({ end: `${end}[[p, r], [q, s]]` })).conventions[0]).toMatch(/computes \(AB\)ᵀ/);
  expect(report(strassen({ end: `${end}[[q, p], [r, s]]` })).failure).toMatch(/^In q, the coefficient of a\*e is 0/);
});

test('a program under a def that it does not use is still program text', () => {
  expect(report(`def product(A, B):\n${TABLE_1}\nreturn C`).valid).toBe(true);
});

test.for([
  ['a loop', { end: `for i in range(2):\n m1 += m2\nreturn ${RESULT}` }, /Line 14: loops and branches/],
  ['a branch', { end: `if fast:\n m1 = m2\nreturn ${RESULT}` }, /Line 14: loops and branches/],
  ['an early return', { end: `return X\nreturn ${RESULT}` }, /Line 14: loops and branches/],
  ['entries by column', { head: UNPACK.replace('flatten()', "flatten('F')") }, /Line 4: .* is not read here/],
  ['a transpose', { head: `X = X.T\n${UNPACK}` }, /Line 4: 'T' is not read here/],
  ['a call', { end: `m1 = abs(m1)\nreturn ${RESULT}` }, /Line 14: 'abs' is not read here/],
  ['a floor division', { end: `m1 = m1 // 2\nreturn ${RESULT}` }, /Line 14: '\/\/' is not read here/],
  ['a power', { end: `m1 **= 2\nreturn ${RESULT}` }, /Line 14: '\*\*' is not read here/],
  ['whole matrices', { end: 'return X @ Y' }, /Line 14: this computes with a whole matrix/],
  ['an unknown name', { products: PRODUCTS.replace('m3', 'm9') }, /Line 14: 'm3' is not defined/],
  ['a missing result', { end: 'return m1, m2, m3' }, /4, 4 and 3 entries/],
  ['deep brackets', { end: `return ${'['.repeat(50)}` }, /nested over 32 deep/],
])('refuses a function with %s', ([, parts, message]) => expect(() => readScheme(strassen(parts))).toThrow(message));
