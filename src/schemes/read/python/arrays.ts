// U, V and W as Python writes or prints them: NumPy arrays, tensors or nested lists, apart or in one.
// They are the three-block form in brackets, and the code round them is not needed.
import { failAt, type Line } from '../text.js';

/** Rows in brackets, the first of which starts with a number. */
const MATRIX = /\[\s*(?=\[\s*[-+]?\.?\d)(?:\[[^[\]]*\][\s,]*|\.\.\.[\s,]*)+\]/g;

/** A sign or a factor before an array, and an operator or a method after it, but for one that keeps its numbers. */
const BEFORE = /[-*/@] *(?:[\w.]+\(\s*)?$/;
const AFTER = /^(?:[^()[\]]*\))?(?:\.\w+(?:\([\w.'"]*\))?)* *(?:[-+*/@]|\.(?!astype|transpose|copy|tolist)[a-z])/;

/** Without the types that a list shows round its numbers. */
const plain = ({ text }: Line): string =>
  text.replace(/\bnp\.(?:float|int)\d+\(([^()]*)\)/g, '$1').replace(/\bFraction\((-?\d+), ?(\d+)\)/g, '$1/$2');

/** The numbers in a factor of Strassen's scheme, the smallest that saves a product. */
const SMALLEST = 4 * 7;

const largeIn = (text: string): RegExpExecArray[] =>
  [...text.matchAll(MATRIX)].filter(([all]) => all.match(/[\d./]+/g)!.length >= SMALLEST);

/** Three large arrays are the scheme, whatever examples stand beside them. */
export const hasFactors = (lines: readonly Line[]): boolean => largeIn(lines.map(plain).join('\n')).length === 3;

/**
 * JSON and lists of products have matrices too, but inside braces or four brackets deep. Lists that are not
 * called arrays must be large enough to be no citation or example.
 */
export function hasArrays(lines: readonly Line[]): boolean {
  const text = lines.map(plain).join('\n');
  const first = text.search(/\[\s{0,99}\[\s{0,99}[-+]?\.?\d/);
  const before = text.slice(0, Math.max(first, 0)).trimEnd();
  if (first < 0 || /\[\s*\[$/.test(before.slice(-200))) return false;
  if (/(?:array|tensor)\(\s*\[?$/.test(before.slice(-200))) return true;
  return !/^\{/m.test(before) && largeIn(text).length > 0;
}

/** A line for each row, with a line # before each array. */
export function arrayBlocks(lines: readonly Line[]): Line[] {
  const texts = lines.map(plain);
  const text = texts.join('\n');
  let [at, end] = [0, texts[0].length];
  /** For places that do not go back. */
  const lineAt = (place: number): number => {
    while (end < place) end += 1 + texts[++at].length;
    return lines[at].number;
  };
  const blocks = (hasFactors(lines) ? largeIn(text) : [...text.matchAll(MATRIX)]).map(
    ({ 0: matrix, index }): Line[] => {
      const number = lineAt(index);
      if (matrix.includes('...'))
        failAt(number, 'this array is printed with ... for most of its numbers. Print array.tolist() instead.');
      if (/[\d.]j/.test(matrix)) failAt(number, 'this array has complex numbers. Use a scheme over the rationals.');
      const after = index + matrix.length;
      if (BEFORE.test(text.slice(Math.max(index - 80, 0), index)) || AFTER.test(text.slice(after, after + 80)))
        failAt(number, 'this array is part of a calculation, which is not run. Print its result, and give that.');
      const rows = [...matrix.matchAll(/\[([^[\]]*)\]/g)];
      return [
        { number, text: '', comment: '#' },
        ...rows.map((row) => ({ number: lineAt(index + row.index), text: row[1].trim(), comment: '' })),
      ];
    },
  );
  if (blocks.length !== 3) {
    const starts = blocks.slice(0, 8).map(([{ number }]) => number);
    failAt(
      lines.length,
      `the file ends with ${blocks.length} whole arrays of numbers${starts.length ? ` (from line ${starts.join(', ')})` : ''}, and a scheme has 3. Give U, V and W alone, and check their brackets.`,
    );
  }
  return blocks.flat();
}
