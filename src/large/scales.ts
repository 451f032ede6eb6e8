// A scheme adds rows of A to each other, and columns of B, so a large one would drown a small one. So each such
// line is first brought near 1 by a power of two, which is exact, and the result is scaled back.
import type { View } from '../data/view.js';
import { START, whole, type Kernel, type Operand } from '../wgsl/kernel.js';
import { block } from '../wgsl/text.js';
import { INFINITE, MAGNITUDE, powerOf } from './bits.js';
import { lanesOf } from './grid.js';
import { surveyGrid } from './survey.js';

/**
 * The guard's lines have a root mean square within 2 to the ± this. Then no sum of their squares overflows, the squares
 * and entries that underflow are too small to matter, and the product of two scales is a normal number.
 */
export const MOST_EXPONENT = 56;

/** The bare scheme goes by the largest entry. A line with a NaN or an infinity enters as zeros, and comes back as NaN. */
const BY_LARGEST = [
  `let exponent = min(most & vec4u(${INFINITE}), vec4u(0x7e000000u));`,
  `let bad = most >= vec4u(${INFINITE});`,
  'let down = bitcast<vec4f>(select(vec4u(0x7e800000u) - exponent, vec4u(), bad));',
  'let up = bitcast<vec4f>(select(select(exponent + vec4u(0x800000u), vec4u(), most == vec4u()), vec4u(0x7fc00000u), bad));',
];

/**
 * The guard goes by the root mean square, and needs each line's Z and L, as `guard.ts` names them. A line of zeros
 * gives exact zeros, and so counts as even. One that is out of range, or not finite, counts as having nothing.
 */
const BY_SQUARES = [
  'let entries = f32(params.length);',
  `let mean = bitcast<vec4u>(squares / entries) & vec4u(${MAGNITUDE});`,
  `let within = clamp(mean, vec4u(${127 - 2 * MOST_EXPONENT}u << 23u), vec4u(${127 + 2 * MOST_EXPONENT}u << 23u));`,
  `let good = (mean == within) & (most < vec4u(${INFINITE}));`,
  'let size = 0.5f * log2(bitcast<vec4f>(within));',
  'let has_any = vec4f(most != vec4u());',
  `let down = ${powerOf('-round(size)', 4)};`,
  `let up = has_any * ${powerOf('round(size)', 4)};`,
  'let zeros = select(has_any, 1f - count / entries, good);',
  'let shortfall = select(vec4f(), (count * size - logs) / entries, good);',
];

/**
 * For each four lines of `length` entries, `scales` gets their four factors, and then the four that undo those.
 * `unevenness`, for the guard, gets the largest Z and the largest L of the four.
 */
export function scalesKernel(length: number, survey: View, scales: View, unevenness?: View): Kernel {
  const quads = scales.count / 2;
  const from = surveyGrid(survey, quads, length, Boolean(unevenness));
  const out: Operand = { ...whole('scales', scales), written: true };
  const worst: Operand | undefined = unevenness && { ...whole('unevenness', unevenness), written: true };
  const largest = block('fn largest(x: vec4f) -> f32', ['return max(max(x.x, x.y), max(x.z, x.w));']);
  return {
    invocations: quads,
    workgroupSize: 64,
    operands: [...from.operands, out, ...(worst ? [worst] : [])],
    uniforms: [...from.uniforms, START],
    print: (memory) => ({
      notes: ['The scale of each row of A, or column of B.'],
      helpers: worst ? [largest] : [],
      body: [
        'let quad = params.start + i;',
        ...from.join(memory),
        ...(worst ? BY_SQUARES : BY_LARGEST),
        ...memory.store(out, '(2u * quad)', lanesOf('down')),
        ...memory.store(out, '(2u * quad + 1u)', lanesOf('up')),
        ...(worst ? memory.store(worst, 'quad', ['largest(zeros)', 'largest(shortfall)', '0f', '0f']) : []),
      ],
    }),
  };
}
