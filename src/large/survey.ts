// The one pass over an operand that its scales and the guard need. It reads each line, which is a row of A or a
// column of B, in pieces, so that a GPU has enough to do at once. Whoever uses the survey joins the pieces.
import type { View } from '../data/view.js';
import { range } from '../integers.js';
import { fixed, START, whole, type Kernel, type Memory, type Operand } from '../wgsl/kernel.js';
import { block } from '../wgsl/text.js';
import { logOf, MAGNITUDE, SUMMABLE } from './bits.js';
import { lanesOf, type Grid } from './grid.js';
import { windowGrid, type Window } from './window.js';

/** The entries of a line in one piece, and those that are asked for together. */
const PIECE = 128;
const UNROLLED = 4;

/**
 * What is found for four lines: the bits of the largest entry, as stored. For the guard also, of the balanced entries:
 * the sum of their squares, how many are not zero, and the sum of log₂ of those.
 */
const partsOf = (isBalanced: boolean): string[] => (isBalanced ? ['most', 'squares', 'count', 'logs'] : ['most']);

/** The quads of u32 that the survey of four lines of this length takes, at most. */
export const surveyQuads = (length: number): number => partsOf(true).length * Math.ceil(length / PIECE);

const placeOf = (parts: readonly string[], name: string): string =>
  `((piece * ${parts.length}u + ${parts.indexOf(name)}u) * params.quads + quad)`;

/** Surveys `quads` fours of columns of `window`, where each row is times its entry in `balance`. */
export function surveyKernel(window: Window, quads: number, survey: View, balance?: View): Kernel {
  const {
    operands: [given],
    uniforms,
    indexOf,
  } = windowGrid('given', window);
  const out: Operand = { ...whole('survey', survey), written: true };
  const factors = balance && whole('balance', balance);
  const parts = partsOf(Boolean(balance));
  return {
    invocations: quads * Math.ceil(window.rows / PIECE),
    workgroupSize: 64,
    operands: [given, out, ...(factors ? [factors] : [])],
    uniforms: [...uniforms, fixed('quads', quads), START],
    print(memory) {
      const rows = range(UNROLLED).map((k) => {
        const entries = range(4).map((lane) => memory.load(given, `(row${k} + column${lane})`));
        const factor = factors && memory.load(factors, `nearest${k}`);
        const loads = [
          `let nearest${k} = min(first + ${k}u, end - 1u);`,
          `let row${k} = nearest${k} * params.given_rowStep;`,
          ...[...entries, factor].flatMap((load) => load?.lines ?? []),
        ];
        const sums = [
          `let size${k} = bitcast<vec4u>(vec4f(${entries.map(({ values }) => values[0]).join(', ')})) & vec4u(${MAGNITUDE});`,
          `most = max(most, size${k});`,
        ];
        if (factor) {
          sums.push(
            `let x${k} = bitcast<vec4f>(size${k}) * select(0f, ${factor.values[0]}, first + ${k}u < end);`,
            `let bits${k} = bitcast<vec4i>(x${k}) >> vec4u(${SUMMABLE}u);`,
            `squares += x${k} * x${k}; filled += min(bits${k}, vec4i(1)); bits += bits${k};`,
          );
        }
        return { loads, sums };
      });
      const body = [
        'let quad = (params.start + i) % params.quads;',
        'let piece = (params.start + i) / params.quads;',
        ...range(4).map(
          (lane) => `let column${lane} = ${indexOf('0u', `min(4u * quad + ${lane}u, params.given_columns - 1u)`)};`,
        ),
        `let end = min((piece + 1u) * ${PIECE}u, params.given_rows);`,
        'var most = vec4u(); var squares = vec4f(); var filled = vec4i(); var bits = vec4i();',
        ...block(`for (var first = piece * ${PIECE}u; first < end; first += ${UNROLLED}u)`, [
          ...rows.flatMap(({ loads }) => loads),
          ...rows.flatMap(({ sums }) => sums),
        ]),
        `let count = vec4f(filled); let logs = ${logOf('vec4f(bits)', 'count')};`,
        ...parts.flatMap((name) => memory.store(out, placeOf(parts, name), lanesOf(`bitcast<vec4u>(${name})`))),
      ];
      return { notes: ['A survey of each row of A, or column of B, in pieces.'], helpers: [], body };
    },
  };
}

/** A survey of lines of `length` entries. `join` declares its parts for the whole of the lines in `quad`. */
export function surveyGrid(
  survey: View,
  quads: number,
  length: number,
  isBalanced: boolean,
): Grid & { join(memory: Memory): string[] } {
  const from = whole('survey', survey);
  const parts = partsOf(isBalanced);
  return {
    operands: [from],
    uniforms: [fixed('quads', quads), fixed('length', length)],
    join(memory) {
      const loads = parts.map((name) => memory.load(from, placeOf(parts, name)));
      const [most, ...sums] = loads.map(({ values }) => `vec4u(${values.join(', ')})`);
      return [
        parts.map((name, k) => `var ${name} = ${k ? 'vec4f' : 'vec4u'}();`).join(' '),
        ...block(`for (var piece = 0u; piece * ${PIECE}u < params.length; piece++)`, [
          ...loads.flatMap(({ lines }) => lines),
          `most = max(most, ${most});`,
          ...sums.map((sum, k) => `${parts[k + 1]} += bitcast<vec4f>(${sum});`),
        ]),
      ];
    },
  };
}
