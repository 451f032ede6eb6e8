// How the passes reach matrices: four neighbouring values at a time, as a vec4f. An operand is seen with the
// inner index as its rows, so A is read transposed, and both sides of a product then take the same code.
import type { View } from '../data/view.js';
import { range } from '../integers.js';
import { fixed, whole, type Loaded, type Memory, type Operand, type Uniform } from '../wgsl/kernel.js';
import { block } from '../wgsl/text.js';

/** Some rows of one matrix of a stack, and the same fours of columns in each, as WGSL. Both lists rise. */
export interface Patch {
  readonly matrix: string;
  readonly rows: readonly string[];
  readonly quads: readonly string[];
}

export interface Grid {
  readonly operands: readonly Operand[];
  readonly uniforms: readonly Uniform[];
}

export interface Source extends Grid {
  /** The vec4fs of a patch, row after row. */
  load(memory: Memory, patch: Patch): Loaded;
}

export interface Sink extends Grid {
  store(memory: Memory, patch: Patch, values: readonly string[]): string[];
}

/** Matrices in scratch memory. Each lies row after row, or is first cut into strips of `strip` quads that do. */
export interface Stack {
  readonly view: View;
  readonly matrices: number;
  readonly rows: number;
  readonly quads: number;
  readonly strip?: number;
}

export const lanesOf = (value: string): string[] => range(4).map((k) => `${value}[${k}]`);

export const quadOf = ({ values }: Loaded): string => `vec4f(${values.join(', ')})`;

export function stackGrid(name: string, { view, rows, quads, strip }: Stack, written: boolean = false): Source & Sink {
  const operand: Operand = { ...whole(name, view), written };
  const [size, height, width] = ['size', 'rows', 'quads'].map((what) => `params.${name}_${what}`);
  const indexOf = (matrix: string, row: string, quad: string): string => {
    const within = strip
      ? `((${quad}) / ${strip}u * ${height} + ${row}) * ${strip}u + (${quad}) % ${strip}u`
      : `(${row}) * ${width} + ${quad}`;
    return `((${matrix}) * ${size} + (${within}))`;
  };
  const indicesOf = (patch: Patch): string[] =>
    patch.rows.flatMap((row) => patch.quads.map((quad) => indexOf(patch.matrix, row, quad)));
  return {
    operands: [operand],
    uniforms: [fixed(`${name}_size`, rows * quads), fixed(`${name}_rows`, rows), fixed(`${name}_quads`, quads)],
    load(memory, patch) {
      const loads = indicesOf(patch).map((index) => memory.load(operand, index));
      return { lines: loads.flatMap(({ lines }) => lines), values: loads.map(quadOf) };
    },
    store: (memory, patch, values) =>
      indicesOf(patch).flatMap((index, k) =>
        block('', [`let quad = ${values[k]};`, ...memory.store(operand, index, lanesOf('quad'))]),
      ),
  };
}
