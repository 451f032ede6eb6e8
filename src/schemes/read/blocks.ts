// The paper's three-block form: U, V and W, each with a row for every entry and a column for every product.
// Blocks may also have a row for every product, or be one line each under a header.
import { range } from '../../integers.js';
import type { Dimensions } from '../../paper/program.js';
import type { Rational } from '../proof/rational.js';
import { plainCircuit, rowOf, transposeCircuit, type Sides } from '../circuit.js';
import type { Conventions } from '../conventions.js';
import { checkSize, dimensionsOf, MAX_DIMENSION } from '../scheme.js';
import { isPageNumber, noteSkipped } from './prose.js';
import { failAt, readNumber, type Line } from './text.js';

export interface DataRow {
  readonly line: number;
  readonly cells: string[];
  /** What stands between it and the row before. */
  readonly before: readonly Line[];
}

const isLabel = (text: string): boolean => /^[UVW] ?[:=]?$/i.test(text);

/** A line # or a label. */
export const isDivider = ({ comment, text }: Line): boolean => /^#+[\s,;|]*$/.test(comment) || isLabel(text || comment);

export function dataRows(lines: readonly Line[]): DataRow[] {
  const rows: DataRow[] = [];
  let before: Line[] = [];
  for (const line of lines) {
    const cells = isLabel(line.text) ? [] : line.text.split(/[\s,;"|]+/).filter(Boolean);
    if (/^[abcm]_?\d+:?$/i.test(cells[0] ?? '')) cells.shift();
    if (!cells.length) before.push(line);
    else {
      rows.push({ line: line.number, cells, before });
      before = [];
    }
  }
  return rows;
}

/** Takes a first row such as `3 3 3 23` off the rows. */
function takeHeader(rows: DataRow[]): number[] | undefined {
  const [{ cells }, next] = rows;
  if (!next || cells.length < 3 || cells.length > 4 || !cells.every((cell) => /^[1-9]\d*$/.test(cell)))
    return undefined;
  const [m, k, n, rank] = cells.map(Number);
  const describesRest = rank === 4 && rows.length - 1 === m * k + k * n + m * n;
  return cells.length !== next.cells.length || describesRest ? rows.shift()!.cells.map(Number) : undefined;
}

/** Blocks are parted by the first of these that gives three blocks of sizes that fit together. */
const SEPARATORS: ((before: readonly Line[]) => boolean)[] = [
  (before) => before.some(isDivider),
  (before) => before.some(({ comment }) => comment),
  (before) => before.length > 0,
  (before) => before.length > 1,
];

/** A lone number among long rows. */
function withoutPageNumbers(rows: DataRow[], conventions: Conventions): DataRow[] {
  const stray = new Set(rows.filter(({ cells }) => cells.length === 1 && isPageNumber(cells[0]) && cells[0] !== '0'));
  if (rows.filter(({ cells }) => cells.length > 3).length < 3 * stray.size + 3) return rows;
  noteSkipped(
    conventions,
    [...stray].map(({ line }) => ({ number: line })),
  );
  const kept: DataRow[] = [];
  rows.forEach((row, at) => {
    const before = stray.has(rows[at - 1]) ? [...rows[at - 1].before, ...row.before] : row.before;
    if (!stray.has(row)) kept.push({ ...row, before });
  });
  return kept;
}

export function numbersOf({ line, cells }: DataRow, width: number, cause: string): Rational[] {
  const row = cells.slice(0, width + 1).map((cell) => readNumber(cell, line));
  return cells.length === width ? row : failAt(line, `this row has ${cells.length} numbers and ${cause}`);
}

/** From blocks with a row for each product. */
function byProduct(dimensions: Dimensions, blocks: Rational[][][]): Sides {
  const [u, v, w] = blocks.map((block) => plainCircuit(block[0].length, block.map(rowOf)));
  return { dimensions, u, v, w: transposeCircuit(w) };
}

/** A header `m k n rank`, and then U, V and W on a line each, product after product. */
function readLines([m, k, n, rank]: number[], rows: readonly DataRow[]): Sides {
  checkSize([m, k, n], rank);
  const blocks = [m * k, k * n, m * n].map((width, side) => {
    const all = numbersOf(
      rows[side],
      width * rank,
      `the header needs ${rank} × ${width}. Correct the header or the row.`,
    );
    return range(rank).map((r) => all.slice(r * width, (r + 1) * width));
  });
  return byProduct([m, k, n], blocks);
}

/** Three blocks of one height, each no wider than that, can only have a row for each product. */
function readTurned(rows: readonly DataRow[]): Sides | undefined {
  const rank = rows.length / 3;
  if (!Number.isInteger(rank)) return undefined;
  const blocks = range(3).map((side) => rows.slice(side * rank, (side + 1) * rank));
  const [a, b, c] = blocks.map(([{ cells }]) => cells.length);
  const dimensions = dimensionsOf(a, b, c);
  if (!dimensions || Math.max(a, b, c) > rank || Math.min(a, b, c) === rank) return undefined;
  checkSize(dimensions, rank);
  const read = (block: DataRow[]): Rational[][] => {
    const [{ line, cells }] = block;
    return block.map((row) =>
      numbersOf(row, cells.length, `line ${line} has ${cells.length}. Give each row one for every entry.`),
    );
  };
  return byProduct(dimensions, blocks.map(read));
}

function findDimensions(rows: readonly DataRow[]): Dimensions {
  const splits = SEPARATORS.map((parts) => {
    const starts = rows.flatMap(({ before }, at) => (!at || parts(before) ? at : []));
    return starts.map((start, k) => (starts[k + 1] ?? rows.length) - start);
  });
  const threes = splits.filter((sizes) => sizes.length === 3);
  const found = threes.map(([a, b, c]) => dimensionsOf(a, b, c)).find(Boolean);
  // With no separators at all, square matrices are the one shape that can be told.
  const side = Math.sqrt(rows.length / 3);
  if (found || (!threes.length && Number.isInteger(side))) return found ?? [side, side, side];
  const sizes = threes[0] ?? splits[0];
  return failAt(
    rows.at(-1)!.line,
    `the blocks end here with ${sizes.slice(0, 6).join(', ')} rows. An m×k×n scheme has three blocks, of m·k, k·n and m·n rows, with a line # between them. With a line for each factor, put m k n and the rank above them.`,
  );
}

export function readBlocks(lines: readonly Line[], conventions: Conventions): Sides {
  const rows = withoutPageNumbers(dataRows(lines), conventions);
  if (!rows.length) failAt(lines.length, 'the file ends with no coefficients. Give three blocks of numbers.');
  const headerLine = rows[0].line;
  const header = takeHeader(rows);
  if (header?.length === 4 && rows.length === 3) return readLines(header, rows);
  const turned = readTurned(rows);
  if (turned) {
    conventions.notes.push('The blocks have a row for each product, and a column for each entry.');
    return turned;
  }
  const rank = header?.[3] ?? rows[0].cells.length;
  checkSize([1, 1, 1], rank);
  const mostRows = 3 * MAX_DIMENSION ** 2;
  if (rows.length > mostRows)
    failAt(rows[mostRows].line, `there are over ${mostRows} rows, the limit. Use a smaller scheme.`);
  const values = rows.map((row) =>
    numbersOf(row, rank, `line ${headerLine} sets the rank at ${rank}. Give each row one for every product.`),
  );
  const dimensions: Dimensions = header ? [header[0], header[1], header[2]] : findDimensions(rows);
  const [m, k, n] = dimensions;
  if (rows.length !== m * k + k * n + m * n) {
    failAt(
      headerLine,
      `the shape ${dimensions.join('×')} needs ${m * k + k * n + m * n} rows, and ${rows.length} follow. Correct the header or the rows.`,
    );
  }
  const [u, v, w] = [m * k, k * n, m * n].map((count) => plainCircuit(rank, values.splice(0, count).map(rowOf)));
  return { dimensions, u: transposeCircuit(u), v: transposeCircuit(v), w };
}
