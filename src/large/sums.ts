// The passes that form a scheme's sums over blocks. The blocks are interleaved: with a 3×3 scheme, block (i, j)
// has the entries whose row is i and whose column is j, modulo 3. So each invocation runs one of the scheme's own
// linear programs on a small tile of neighbours, for four tiles at once.
import { range } from '../integers.js';
import type { Program } from '../ir/instructions.js';
import { fixed, START, type Kernel, type Loaded, type Memory } from '../wgsl/kernel.js';
import { Printer } from '../wgsl/printer.js';
import { resolveMethod } from '../wgsl/product.js';
import { stackGrid, type Grid, type Patch, type Sink, type Source, type Stack } from './grid.js';

/** How many rows and columns a tile has. */
type Tile = readonly [rows: number, columns: number];

/** The part of a pass that is not its program. `blocks` is the stack with one matrix for each product. */
function sumsKernel(
  program: Program,
  blocks: Stack,
  rank: number,
  grids: readonly Grid[],
  rowsFirst: boolean,
  read: (memory: Memory) => Loaded,
  write: (memory: Memory, values: string[]) => string[],
): Kernel {
  const [fast, slow] = rowsFirst ? ['row', 'column'] : ['column', 'row'];
  return {
    invocations: (blocks.matrices / rank) * blocks.rows * blocks.quads,
    operands: grids.flatMap(({ operands }) => operands),
    uniforms: [
      START,
      fixed('rows', blocks.rows),
      fixed('columns', blocks.quads),
      ...grids.flatMap(({ uniforms }) => uniforms),
    ],
    print(memory) {
      const printer = new Printer(resolveMethod({}));
      const { lines, values } = printer.print(program, { load: () => read(memory) });
      const body = [
        'let t = params.start + i;',
        `let ${fast} = t % params.${fast}s;`,
        `let ${slow} = t / params.${fast}s % params.${slow}s;`,
        'let matrix = t / (params.rows * params.columns);',
        ...lines,
        ...write(
          memory,
          values.map((value) => `vec4f(${value})`),
        ),
      ];
      return { notes: printer.notes, helpers: printer.helpers, body };
    },
  };
}

const blockPatch = (rank: number, r: number): Patch => ({
  matrix: `matrix * ${rank}u + ${r}u`,
  rows: ['row'],
  quads: ['column'],
});

const tilePatch = ([rows, columns]: Tile): Patch => ({
  matrix: 'matrix',
  rows: range(rows).map((down) => `row * ${rows}u + ${down}u`),
  quads: range(columns).map((across) => `column * ${columns}u + ${across}u`),
});

/** From each matrix of `from` to one sum for each product. A's entries are numbered across its transpose. */
export function splitKernel(program: Program, tile: Tile, from: Source, to: Stack, isLeft: boolean): Kernel {
  const [rows, columns] = tile;
  const rank = program.outputs.length;
  const sums = stackGrid('sums', to, true);
  const read = (memory: Memory): Loaded => {
    const loaded = from.load(memory, tilePatch(tile));
    const lines = [...loaded.lines, ...loaded.values.map((value, k) => `let q${k} = ${value};`)];
    const values: string[] = [];
    for (const down of range(rows)) {
      for (const across of range(columns)) {
        const lanes = range(4)
          .map((lane) => lane * columns + across)
          .map((at) => `q${down * columns + (at >> 2)}[${at & 3}]`);
        lines.push(`let e${down}_${across} = vec4f(${lanes.join(', ')});`);
        values[isLeft ? across * rows + down : down * columns + across] = `e${down}_${across}`;
      }
    }
    return { lines, values };
  };
  const write = (memory: Memory, values: string[]): string[] =>
    values.flatMap((value, r) => sums.store(memory, blockPatch(rank, r), [value]));
  return sumsKernel(program, to, rank, [from, sums], isLeft, read, write);
}

/** From the products to each matrix of `to`. */
export function joinKernel(program: Program, tile: Tile, rank: number, from: Stack, to: Sink): Kernel {
  const [rows, columns] = tile;
  const products = stackGrid('products', from);
  const read = (memory: Memory): Loaded => {
    const loads = range(rank).map((r) => products.load(memory, blockPatch(rank, r)));
    return {
      lines: loads.flatMap(({ lines, values }, r) => [...lines, `let m${r} = ${values[0]};`]),
      values: range(rank).map((r) => `m${r}`),
    };
  };
  const write = (memory: Memory, values: string[]): string[] => {
    const quads = range(rows * columns).map((k) => {
      const [down, across] = [Math.floor(k / columns), k % columns];
      const lanes = range(4)
        .map((lane) => 4 * across + lane)
        .map((at) => `${values[down * columns + (at % columns)]}[${Math.floor(at / columns)}]`);
      return `vec4f(${lanes.join(', ')})`;
    });
    return to.store(memory, tilePatch(tile), quads);
  };
  return sumsKernel(program, from, rank, [products, to], false, read, write);
}
