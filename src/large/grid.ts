// How the passes reach matrices: four neighbouring values at a time, as a vec4f. An operand is seen with the
// inner index as its rows, so A is read transposed, and both sides of a product then take the same code.
import type { View } from '../data/view.js';
import { range } from '../integers.js';
import { fixed, whole, type Loaded, type Memory, type Operand, type Uniform } from '../wgsl/kernel.js';
import { block } from '../wgsl/print.js';

/** A place in a stack of matrices, as WGSL. `quad` counts fours of columns. */
export type Spot = readonly [matrix: string, row: string, quad: string];

export interface Grid {
  readonly operands: readonly Operand[];
  readonly uniforms: readonly Uniform[];
}

export interface Source extends Grid {
  /** The vec4f at each of `quads` in each of `rows`, row after row. */
  load(memory: Memory, matrix: string, rows: readonly string[], quads: readonly string[]): Loaded;
}

export interface Sink extends Grid {
  store(memory: Memory, spot: Spot, value: string): string[];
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

const quadOf = ({ values }: Loaded): string => `vec4f(${values.join(', ')})`;

export function stackGrid(name: string, { view, rows, quads, strip }: Stack, written: boolean = false): Source & Sink {
  const operand: Operand = { ...whole(name, view), written };
  const [size, height, width] = ['size', 'rows', 'quads'].map((what) => `params.${name}_${what}`);
  const indexOf = ([matrix, row, quad]: Spot): string => {
    const within = strip
      ? `((${quad}) / ${strip}u * ${height} + ${row}) * ${strip}u + (${quad}) % ${strip}u`
      : `(${row}) * ${width} + ${quad}`;
    return `((${matrix}) * ${size} + (${within}))`;
  };
  return {
    operands: [operand],
    uniforms: [fixed(`${name}_size`, rows * quads), fixed(`${name}_rows`, rows), fixed(`${name}_quads`, quads)],
    load(memory, matrix, down, across) {
      const loads = down.flatMap((row) => across.map((quad) => memory.load(operand, indexOf([matrix, row, quad]))));
      return { lines: loads.flatMap(({ lines }) => lines), values: loads.map(quadOf) };
    },
    store: (memory, spot, value) =>
      block('', [`let quad = ${value};`, ...memory.store(operand, indexOf(spot), lanesOf('quad'))]),
  };
}

/** A rectangle in one of the caller's matrices. The steps are in values, from one row or column to the next. */
export interface Window {
  readonly view: View;
  readonly origin: number;
  readonly rows: number;
  readonly columns: number;
  readonly rowStep: number;
  readonly columnStep: number;
}

export const transposed = (window: Window): Window => ({
  ...window,
  rows: window.columns,
  columns: window.rows,
  rowStep: window.columnStep,
  columnStep: window.rowStep,
});

export function windowGrid(
  name: string,
  window: Window,
  written: boolean = false,
): Grid & { indexOf(row: string, column: string): string } {
  const { view, origin, rows, columns, rowStep, columnStep } = window;
  const end = origin + (rows - 1) * rowStep + (columns - 1) * columnStep + 1;
  return {
    operands: [{ name, view, written, reach: () => [origin, end] }],
    uniforms: Object.entries({ origin, rows, columns, rowStep, columnStep }).map(([key, value]) =>
      fixed(`${name}_${key}`, value),
    ),
    indexOf: (row, column) =>
      `(params.${name}_origin + (${row}) * params.${name}_rowStep + (${column}) * params.${name}_columnStep)`,
  };
}

/** The factors of an operand: one for each row in `balance`, and one for each column in `scales`. */
export interface Scaling {
  readonly balance?: View;
  readonly scales: View;
}

/** A caller's operand, with zeros beyond its edges. A factor of zero gives zero, even of a NaN. */
export function operandSource(window: Window, scaling?: Scaling): Source {
  const {
    operands: [operand],
    uniforms,
    indexOf,
  } = windowGrid('given', window);
  const scales = scaling && whole('scales', scaling.scales);
  const balance = scaling?.balance && whole('balance', scaling.balance);
  return {
    operands: [operand, scales, balance].filter((own) => own !== undefined),
    uniforms,
    load(memory, _, rows, quads) {
      const [lines, values]: string[][] = [[], []];
      const take = (from: Operand, index: string): Loaded => {
        const loaded = memory.load(from, index);
        lines.push(...loaded.lines);
        return loaded;
      };
      quads.forEach((quad, q) => {
        const scale = scales ? quadOf(take(scales, `(2u * (${quad}))`)) : 'vec4f(1f)';
        lines.push(
          `let scale${q} = ${scale};`,
          `let columns${q} = 4u * (${quad}) + vec4u(0u, 1u, 2u, 3u);`,
          `let counts${q} = (columns${q} < vec4u(params.given_columns)) & (scale${q} != vec4f());`,
          `let across${q} = min(columns${q}, vec4u(params.given_columns - 1u)) * params.given_columnStep;`,
        );
      });
      rows.forEach((row, r) => {
        lines.push(`let nearest${r} = min(${row}, params.given_rows - 1u);`);
        lines.push(`let down${r} = ${indexOf(`nearest${r}`, '0u')};`);
        const factor = balance ? ` * ${take(balance, `nearest${r}`).values[0]}` : '';
        quads.forEach((_quad, q) => {
          const entries = lanesOf(`across${q}`).map((across) => take(operand, `(down${r} + ${across})`).values[0]);
          const counts = `counts${q} & vec4<bool>(${row} == nearest${r})`;
          values.push(`select(vec4f(), vec4f(${entries.join(', ')})${factor} * scale${q}, ${counts})`);
        });
      });
      return { lines, values };
    },
  };
}

/** The caller's result. `scales` are those of A's rows and B's columns, which it undoes. */
export function resultSink(window: Window, adds: boolean, scales?: readonly View[]): Sink {
  const {
    operands: [operand],
    uniforms,
    indexOf,
  } = windowGrid('result', window, true);
  const [ofRows, ofColumns] = scales?.map((view, k) => whole(k ? 'column_scales' : 'row_scales', view)) ?? [];
  const unscaled = (memory: Memory, row: string, quad: string, value: string): string[] => {
    if (!scales) return [`let quad = ${value};`];
    const [down, across] = [
      memory.load(ofRows, `((${row}) / 4u * 2u + 1u)`),
      memory.load(ofColumns, `(2u * (${quad}) + 1u)`),
    ];
    const factor = `(vec4f(${down.values.join(', ')})[(${row}) % 4u] * vec4f(${across.values.join(', ')}))`;
    return [...down.lines, ...across.lines, `let quad = ${value} * ${factor};`];
  };
  return {
    operands: [operand, ...(scales ? [ofRows, ofColumns] : [])],
    uniforms,
    store: (memory, [, row, quad], value) =>
      block(`if (${row} < params.result_rows)`, [
        ...unscaled(memory, row, quad, value),
        ...lanesOf('quad').flatMap((lane, k) => {
          const column = `4u * (${quad}) + ${k}u`;
          const before = adds ? memory.load(operand, indexOf(row, column)) : undefined;
          const stores = memory.store(operand, indexOf(row, column), [before ? `${before.values[0]} + ${lane}` : lane]);
          return block(`if (${column} < params.result_columns)`, [...(before?.lines ?? []), ...stores]);
        }),
      ]),
  };
}
