// The caller's matrices as grids. They have any size and lie at any offset, so they are reached value by value, and
// they are scaled on the way in and on the way out.
import type { View } from '../data/view.js';
import { range } from '../integers.js';
import { fixed, whole, type Memory } from '../wgsl/kernel.js';
import { block } from '../wgsl/text.js';
import { lanesOf, quadOf, type Grid, type Sink, type Source } from './grid.js';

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

/** Loads an element, and appends the statements for that to `lines`. */
const loaderInto =
  (lines: string[], memory: Memory): Memory['load'] =>
  (operand, index) => {
    const loaded = memory.load(operand, index);
    lines.push(...loaded.lines);
    return loaded;
  };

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
    operands: [operand, scales, balance].filter((given) => given !== undefined),
    uniforms,
    load(memory, { rows, quads }) {
      const [lines, values]: string[][] = [[], []];
      const take = loaderInto(lines, memory);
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

/**
 * The caller's result. `scales` are those of A's rows and B's columns, which it undoes. A compiler moves a load down to
 * the branch that uses it, where it waits alone. So a patch has no branch within it: an entry beyond an edge
 * stores the last one before the edge again.
 */
export function resultSink(window: Window, adds: boolean, scales?: readonly View[]): Sink {
  const {
    operands: [operand],
    uniforms,
    indexOf,
  } = windowGrid('result', window, true);
  const [ofRows, ofColumns] = scales?.map((view, k) => whole(k ? 'column_scales' : 'row_scales', view)) ?? [];
  return {
    operands: [operand, ...(scales ? [ofRows, ofColumns] : [])],
    uniforms,
    store(memory, { rows, quads }, values) {
      const [lines, stores]: string[][] = [[], []];
      const take = loaderInto(lines, memory);
      const columns = quads.flatMap((quad) => range(4).map((k) => `4u * (${quad}) + ${k}u`));
      columns.forEach((column, c) => lines.push(`let across${c} = min(${column}, last.y) * params.result_columnStep;`));
      const ofQuads = scales && quads.map((quad) => quadOf(take(ofColumns, `(2u * (${quad}) + 1u)`)));
      rows.forEach((row, r) => {
        lines.push(`let down${r} = ${indexOf(`min(${row}, last.x)`, '0u')};`);
        const ofRow = scales && `${quadOf(take(ofRows, `((${row}) / 4u * 2u + 1u)`))}[(${row}) % 4u]`;
        quads.forEach((_, q) => {
          const factor = ofQuads ? ` * (${ofRow} * ${ofQuads[q]})` : '';
          lines.push(`let quad${r}_${q} = ${values[r * quads.length + q]}${factor};`);
        });
        columns.forEach((column, c) => {
          let value = `quad${r}_${c >> 2}[${c & 3}]`;
          if (c) value = `select(out${r}_${c - 1}, ${value}, ${column} <= last.y)`;
          if (r) value = `select(out${r - 1}_${c}, ${value}, ${row} <= last.x)`;
          lines.push(`let out${r}_${c} = ${value};`);
          const index = `(down${r} + across${c})`;
          const before = adds ? `${take(operand, index).values[0]} + ` : '';
          stores.push(...memory.store(operand, index, [`${before}out${r}_${c}`]));
        });
      });
      return [
        'let last = vec2u(params.result_rows, params.result_columns) - 1u;',
        ...block(`if (all(vec2u(${rows[0]}, ${columns[0]}) <= last))`, [...lines, ...stores]),
      ];
    },
  };
}
