// Three blocks with shared sums, as Benson and Ballard's code generator keeps them. U and V have a further row
// for each shared sum of theirs, and W a further column. Three more blocks, after the comment "Substitution
// information", define those sums with a row for each. A block that defines none is empty.
import { plainCircuit, rowOf, transposeCircuit, type Row, type Sides } from '../circuit.js';
import type { Conventions } from '../conventions.js';
import { checkSize, dimensionsOf, MAX_RANK } from '../scheme.js';
import { dataRows, isDivider, numbersOf, type DataRow } from './blocks.js';
import { failAt, type Line } from './text.js';

/** The blocks between the lines #, empty ones too. */
function split(lines: readonly Line[]): DataRow[][] {
  const blocks: Line[][] = [[]];
  for (const line of lines) {
    if (isDivider(line)) blocks.push([]);
    blocks.at(-1)!.push(line);
  }
  return blocks.map(dataRows);
}

/** Each sum is of the inputs, and may go on into the sums before it. */
function readSums(rows: readonly DataRow[], inputs: number, what: string): Row[] {
  return rows.map((row, k) => {
    const width = Math.min(Math.max(row.cells.length, inputs), inputs + rows.length);
    const sum = rowOf(numbersOf(row, width, `there are ${inputs} ${what}. Give a number for each.`));
    if ([...sum.keys()].some((variable) => variable >= inputs + k))
      failAt(row.line, 'this shared sum uses itself or a later one. Put each after those that it uses.');
    return sum;
  });
}

/** Nothing, if the lines define no shared sum. */
export function readSubstitutions(lines: readonly Line[], { notes }: Conventions): Sides | undefined {
  const at = lines.findIndex(({ comment }) => /substitution information/i.test(comment));
  if (at < 0) return undefined;
  const blocks = split(lines.slice(0, at)).filter(({ length }) => length);
  const shared = split(lines.slice(at + 1));
  if (!blocks.length || !shared.some(({ length }) => length)) return undefined;
  const { number } = lines[at];
  const [extra] = shared.slice(3).flat();
  if (extra) failAt(extra.line, 'this is past the third block of substitutions. Give one block each for U, V and W.');
  if (blocks.length !== 3)
    failAt(
      number,
      `the substitutions come after ${blocks.length} of 3 blocks. Give U, V and W, with a line # between them.`,
    );

  const [left, right = [], third = []] = shared;
  const [a, b] = [blocks[0].length - left.length, blocks[1].length - right.length];
  const dimensions =
    dimensionsOf(a, b, blocks[2].length) ??
    failAt(
      number,
      `less their ${left.length} and ${right.length} shared sums, the blocks have ${a}, ${b} and ${blocks[2].length} rows, which fit no product. Keep a line # after each block of substitutions, even an empty one.`,
    );
  const [{ line, cells }] = blocks[0];
  const rank = cells.length;
  checkSize(dimensions, rank);
  if (shared.flat().length > MAX_RANK)
    failAt(number, `there are over ${MAX_RANK} shared sums, the limit. Give the scheme as program text.`);
  const read = (block: readonly DataRow[], sums: number): Row[] => {
    const cause = `line ${line} sets the rank at ${rank}. Give each row one for every product${sums ? `, and ${sums} for the shared sums` : ''}.`;
    return block.map((row) => rowOf(numbersOf(row, rank + sums, cause)));
  };
  const [u, v] = blocks.slice(0, 2).map((block) => transposeCircuit(plainCircuit(rank, read(block, 0))).outputs);
  notes.push(`The substitutions define ${left.length}, ${right.length} and ${third.length} shared sums of U, V and W.`);
  return {
    dimensions,
    u: { inputs: a, fresh: readSums(left, a, 'entries of A'), outputs: u },
    v: { inputs: b, fresh: readSums(right, b, 'entries of B'), outputs: v },
    w: { inputs: rank, fresh: readSums(third, rank, 'products'), outputs: read(blocks[2], third.length) },
  };
}
