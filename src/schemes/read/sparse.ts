// The .sms form of a sparse matrix: a line `rows columns R`, then `row column value` from 1, then `0 0 0`.
import { range } from '../../integers.js';
import { plainCircuit, type Circuit, type Row } from '../circuit.js';
import { MAX_RANK } from '../scheme.js';
import { failAt, quote, readNumber, type Line } from './text.js';

export const isSparseHeader = (text: string): boolean => /^\d+\s+\d+\s+[A-Z]$/i.test(text);

function readIndex(text: string, what: string, most: number, line: number): number {
  if (!/^\d+$/.test(text) || Number(text) < 1 || Number(text) > most)
    failAt(line, `${what} is ${quote(text)}. Use a whole number from 1 to ${most}.`);
  return Number(text);
}

/** Every matrix in the lines, of which there are three or six if the files were joined. */
export function readSparse(lines: readonly Line[]): Circuit[] {
  const matrices: Circuit[] = [];
  let open: Circuit | undefined;
  for (const { number, text } of lines.filter((line) => line.text)) {
    const cells = text.split(/[\s,;]+/).filter(Boolean);
    if (!open) {
      if (!isSparseHeader(text) || matrices.length === 6)
        failAt(number, `${quote(text)} comes after the line 0 0 0 that ends the matrix. Remove it.`);
      const [rows, columns] = [0, 1].map((k) => readIndex(cells[k], 'a size', MAX_RANK, number));
      open = plainCircuit(
        columns,
        range(rows).map((): Row => new Map()),
      );
    } else if (cells.join() === '0,0,0') {
      for (const row of open.outputs) row.forEach(([top], column) => top || row.delete(column));
      matrices.push(open);
      open = undefined;
    } else {
      if (cells.length !== 3) failAt(number, `${quote(text)} is not a row, a column and a value. Give those three.`);
      const row = open.outputs[readIndex(cells[0], 'the row', open.outputs.length, number) - 1];
      const column = readIndex(cells[1], 'the column', open.inputs, number) - 1;
      if (row.has(column)) failAt(number, `row ${cells[0]}, column ${cells[1]} already has a value. Give each once.`);
      row.set(column, readNumber(cells[2], number));
    }
  }
  if (open) failAt(lines.length, 'the file ends without the line 0 0 0. Check that it is complete.');
  return matrices;
}
