// The .exp form of flip-graph searches: a product on each line, such as (a11+a22)*(b11+b22)*(c11+c22).
import type { Term } from '../../paper/program.js';
import { plainCircuit, transposeCircuit, type Row, type Sides } from '../circuit.js';
import { evaluateTerm } from '../proof/evaluate.js';
import { CONSTANT, formOf, linearForms, variable, type Form } from '../proof/linear.js';
import { checkSize } from '../scheme.js';
import { namesIn } from '../terms.js';
import { dimensionsFromShapes } from './shapes.js';
import { readTerm } from './term.js';
import { atLine, failAt, quote, type Line } from './text.js';

const LETTERS = ['a', 'b', 'c'];

function factorsOf(term: Term): Term[] {
  if (typeof term !== 'object' || term[0] === '+') return [term];
  const [operator, x, y] = term;
  if (operator === '-') return [-1, ...factorsOf(x)];
  return [...factorsOf(x), ...(operator === '/' ? [['/', 1, y] as const] : factorsOf(y))];
}

/** A factor's coefficients, keyed by the two digits of each entry. */
function linearForm(factor: Term, line: number): Form {
  const notLinear = (): never => failAt(line, 'a factor is not a plain sum of entries. Write it like (a11+2*a22).');
  const form = atLine(line, () =>
    formOf(evaluateTerm(factor, linearForms(notLinear), (name) => variable(Number(name.slice(1))))),
  );
  return form.has(CONSTANT) ? notLinear() : form;
}

function readProduct({ number, text }: Line): Form[] {
  const term = readTerm(text.toLowerCase(), number);
  const bad = namesIn(term).find((name) => !/^[abc][1-9][1-9]$/.test(name));
  if (bad) failAt(number, `${quote(bad)} is not an entry. Write a, b or c, then the row and the column, from 1.`);
  const factors = factorsOf(term);
  const letters = factors.map((factor) => [...new Set(namesIn(factor).map((name) => name[0]))].join(''));
  if (letters.filter(Boolean).toSorted().join() !== 'a,b,c')
    failAt(number, 'this is not a product of three sums, of a, of b and of c.');
  const [a, b, c] = LETTERS.map((letter) => factors[letters.indexOf(letter)]);
  const scaledC = factors.filter((_, k) => !letters[k]).reduce((product, constant) => ['*', product, constant], c);
  return [a, b, scaledC].map((factor) => linearForm(factor, number));
}

export function readExp(given: readonly Line[]): Sides {
  const lines = given.filter(({ text }) => text);
  checkSize([1, 1, 1], lines.length);
  const products = lines.map(readProduct);
  const rowAndColumn = (key: number): number[] => [Math.floor(key / 10), key % 10];
  const shapes = LETTERS.map((_, side) => {
    const used = [...new Set(products.flatMap((product) => [...product[side].keys()]))].map(rowAndColumn);
    return [0, 1].map((axis) => Math.max(0, ...used.map((entry) => entry[axis])));
  });
  const dimensions = dimensionsFromShapes(shapes, lines.at(-1)!.number);
  const [u, v, w] = shapes.map(([rows, columns], side) => {
    const index = ([row, column]: number[]): number => (row - 1) * columns + column - 1;
    return plainCircuit(
      rows * columns,
      products.map(
        (product): Row => new Map([...product[side]].map(([key, value]) => [index(rowAndColumn(key)), value])),
      ),
    );
  });
  return { dimensions, u, v, w: transposeCircuit(w) };
}
