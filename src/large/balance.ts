// A scheme adds columns of A to each other, and rows of B, so a column in large units would drown the next. But
// the product stays the same if a column of A is multiplied by a power of two and that row of B divided by it.
// So each such pair is brought to one size. The size of a column is the mean exponent of its entries, each taken
// relative to the mean exponent of its own row: unlike the largest entry, that does not depend on the scales of
// the rows. The means come from a sample, since the guard reads every entry afterwards and judges the outcome.
import type { View } from '../data/view.js';
import { range } from '../integers.js';
import { START, whole, type Kernel, type Operand } from '../wgsl/kernel.js';
import { block } from '../wgsl/text.js';
import { INFINITE, LEAST_NORMAL, logOf, MAGNITUDE, powerOf, SUMMABLE } from './bits.js';
import { MOST_EXPONENT } from './scales.js';
import { windowGrid, type Window } from './window.js';

/** The exponents of normal data have a deviation of 1.6, so this many leave a balance with one of 0.14, which rounds to 0. */
export const SAMPLES = 64;

/** Samples that are asked for together. */
const UNROLLED = 16;

/** Whole numbers from here on are too large for the scheme to be exact on them. */
const MOST_WHOLE = 2 ** 22;

/** A balance times a scale is then a normal number, so a compiler may multiply an entry by the two in any order. */
const MOST_SHIFT = 126 - MOST_EXPONENT;

/** The place of a sample among `count`. Steps of the golden ratio spread evenly, and fall in with no period of the data. */
const placeOf = (sample: string, count: string): string =>
  `u32(f32((${sample} * 40503u) & 0xffffu) * 0x1p-16f * f32(${count}))`;

/**
 * For columns of `window`, `means` gets three values of a sample of their rows: the mean exponent, how many are normal
 * numbers, and how many are not small whole numbers. Without `ofRows` it takes a sample of the columns. With the result
 * of that for the transpose, it takes every column, and each exponent is relative to the mean of its row.
 */
export function meansKernel(window: Window, means: View, ofRows?: View): Kernel {
  const {
    operands: [given],
    uniforms,
    indexOf,
  } = windowGrid('given', window);
  const out: Operand = { ...whole('means', means), written: true };
  const others = ofRows && whole('others', ofRows);
  return {
    invocations: others ? window.columns : SAMPLES,
    workgroupSize: 64,
    operands: [given, out, ...(others ? [others] : [])],
    uniforms: [...uniforms, START],
    print(memory) {
      const samples = range(UNROLLED).map((k) => {
        const at = `(first + ${k}u)`;
        const entry = memory.load(given, indexOf(placeOf(at, 'params.given_rows'), 'column'));
        const other = others && memory.load(others, at);
        return {
          loads: [...entry.lines, ...(other?.lines ?? [])],
          sum: `total += measure(${entry.values[0]}, ${other?.values[0] ?? '0f'});`,
        };
      });
      const measure = block('fn measure(value: f32, less: f32) -> vec3f', [
        `let bits = bitcast<u32>(value) & ${MAGNITUDE};`,
        `let counts = f32((bits >= ${LEAST_NORMAL}) & (bits < ${INFINITE}));`,
        `let is_whole = (value == floor(value)) & (abs(value) < ${MOST_WHOLE}f);`,
        `return vec3f(counts * (${logOf(`f32(i32(bits >> ${SUMMABLE}u))`, '1f')} - less), counts, f32(!is_whole));`,
      ]);
      const body = [
        'let t = params.start + i;',
        `let column = ${others ? 't' : placeOf('t', 'params.given_columns')};`,
        'var total = vec3f();',
        ...block(`for (var first = 0u; first < ${SAMPLES}u; first += ${UNROLLED}u)`, [
          ...samples.flatMap(({ loads }) => loads),
          ...samples.map(({ sum }) => sum),
        ]),
        ...memory.store(out, 't', ['total.x / max(total.y, 1f)', 'total.y', 'total.z', '0f']),
      ];
      return { notes: ['The mean exponents of rows or columns, from a sample.'], helpers: [measure], body };
    },
  };
}

/**
 * From the means of A's columns and B's rows, the factor that each gets. Where one side is empty, the other is brought
 * to the size of the rest. Whole numbers on both sides stay as they are, since they are then multiplied exactly.
 */
export function balanceKernel(inner: number, means: readonly View[], balances: readonly View[]): Kernel {
  const sizes = means.map((view, k) => whole(`${'ab'[k]}_means`, view));
  const outs = balances.map((view, k): Operand => ({ ...whole(`${'ab'[k]}_balance`, view), written: true }));
  return {
    invocations: inner,
    workgroupSize: 64,
    operands: [...sizes, ...outs],
    uniforms: [START],
    print(memory) {
      const [a, b] = sizes.map((operand) => memory.load(operand, 'k'));
      const body = [
        'let k = params.start + i;',
        ...a.lines,
        ...b.lines,
        `let gap = (${b.values[0]} - ${a.values[0]}) * select(0.5f, 1f, ${a.values[1]} * ${b.values[1]} == 0f);`,
        `let shift = select(clamp(round(gap), -${MOST_SHIFT}f, ${MOST_SHIFT}f), 0f, ${a.values[2]} + ${b.values[2]} == 0f);`,
        ...outs.flatMap((out, k) => memory.store(out, 'k', [powerOf(k ? '-shift' : 'shift', 1)])),
      ];
      return { notes: ['The balance between each column of A and that row of B.'], helpers: [], body };
    },
  };
}
