// How a typed program numbers its entries: by row and column or straight through, and from 0 or from 1.
// Counting straight through always gives some entry a single digit, so A11 is never in doubt.
import type { Conventions } from '../conventions.js';
import { MAX_DIMENSION } from '../scheme.js';
import { dimensionsFromShapes } from './shapes.js';
import { failAt, quote } from './text.js';

export interface Entry {
  readonly name: string;
  readonly line: number;
  /** A, B or C. */
  readonly letter: string;
  /** What its digits say if they count straight through, and if they are a row and a column. */
  readonly index?: number;
  readonly place?: number[];
}

interface Numbering {
  /** Our name for each entry. */
  readonly names: Map<string, string>;
  /** How many entries A, B and C have, as far as the names tell. */
  readonly sizes: Record<string, number>;
  /** Whether a name is spelt as the entries of A and B are. */
  isInput(name: string): boolean;
}

const LETTERS = ['A', 'B', 'C'];

export function parseEntry(name: string, line: number): Entry | undefined {
  const [, letter, first, second] = /^([abc])_?(\d{1,9})(?:_(\d{1,9}))?$/i.exec(name) ?? [];
  if (!letter) return undefined;
  const place = second ? [first, second] : first.length === 2 ? [...first] : undefined;
  const index = second || /^0./.test(first) ? undefined : Number(first);
  return { name, line, letter: letter.toUpperCase(), index, place: place?.map(Number) };
}

const mixed = (odd: Entry, usual: Entry): never =>
  failAt(
    odd.line,
    `${quote(odd.name)} and ${quote(usual.name)} are numbered in two ways. Give every entry a row and a column, or none.`,
  );

function byRowAndColumn(entries: readonly Entry[], { notes }: Conventions): Omit<Numbering, 'isInput'> {
  const base = entries.some(({ place }) => place!.includes(0)) ? 0 : 1;
  const large = entries.find(({ place }) => Math.max(...place!) - base >= MAX_DIMENSION);
  if (large)
    failAt(large.line, `${quote(large.name)} is past the limit of ${MAX_DIMENSION} a side. Use a smaller scheme.`);
  const shapes = LETTERS.map((wanted) => {
    const places = entries.filter(({ letter }) => letter === wanted).map(({ place }) => place!);
    return [0, 1].map((axis) => places.reduce((most, place) => Math.max(most, place[axis] + 1 - base), 0));
  });
  const [m, k, n] = dimensionsFromShapes(shapes, entries.at(-1)!.line);
  notes.push(`Entries are named by row and column, from ${base}.`);
  const names = entries.map(({ name, letter, place }) => {
    const columns = shapes[LETTERS.indexOf(letter)][1];
    return [name, letter + ((place![0] - base) * columns + place![1] - base)] as const;
  });
  return { names: new Map(names), sizes: { A: m * k, B: k * n, C: m * n } };
}

function straightThrough(entries: readonly Entry[], { notes }: Conventions): Omit<Numbering, 'isInput'> {
  const zero = entries.find(({ index }) => index === 0);
  const base = zero ? 0 : 1;
  const sizes: Record<string, number> = { A: 0, B: 0, C: 0 };
  for (const { name, line, letter, index } of entries) {
    if (index! - base >= MAX_DIMENSION ** 2)
      failAt(line, `${quote(name)} is past the limit of ${MAX_DIMENSION ** 2} entries. Use a smaller scheme.`);
    sizes[letter] = Math.max(sizes[letter], index! + 1 - base);
  }
  if (!zero) notes.push('Entries are counted from 1, row by row.');
  return { names: new Map(entries.map(({ name, letter, index }) => [name, letter + (index! - base)])), sizes };
}

export function numberEntries(
  inputs: readonly Entry[],
  outputs: readonly Entry[],
  conventions: Conventions,
): Numbering {
  const matrices = LETTERS.map((wanted) => [...inputs, ...outputs].filter(({ letter }) => letter === wanted));
  const placed = matrices.find((entries) => entries.length && entries.every(({ place }) => place))?.[0];
  // Beside C11, a name such as C1 is one of the program's own sums.
  const results = placed && outputs.some(({ place }) => place) ? outputs.filter(({ place }) => place) : outputs;
  const entries = [...inputs, ...results.filter(({ index }) => placed || index !== undefined)];
  const odd = entries.find(({ index, place }) => (placed ? !place : index === undefined));
  if (odd) mixed(odd, placed ?? entries.find(({ place }) => !place)!);
  const spelling = (name: string): string => name.replace(placed ? /\d/g : /0|\d+/g, '0');
  const spellings = new Set(inputs.map(({ name }) => spelling(name)));
  return {
    ...(placed ? byRowAndColumn : straightThrough)(entries, conventions),
    isInput: (name) => spellings.has(spelling(name)),
  };
}
