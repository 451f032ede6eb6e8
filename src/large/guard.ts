// The guard of a large product. For row x of A and column y of B, balanced, the scheme's error follows ‖x‖·‖y‖,
// and the direct product's follows Σ|xₖ·yₖ|. No scaling brings those together for a triangle, a sparse matrix or a
// sum with a few large terms. So the scheme runs only where the survey proves that the sum is not much the smaller
// for any pair of lines, and otherwise the panel takes the direct product.
//
// The proof. Take x and y with a root mean square of 1. Let Z be a line's share of zeros, and L the sum of −log₂ of
// its other entries, over its length. Both lines are filled on a share s ≥ 1 − Zx − Zy, and there the mean of the
// terms is at least their geometric mean. Leaving out a share t of a line adds at most t·log₂(1/t)/2 < 0.27 to its L.
// So the mean of all terms is at least s·2^(−(Lx + Ly + 0.54)/s).
import type { View } from '../data/view.js';
import { fixed, whole, type Kernel, type Operand } from '../wgsl/kernel.js';
import { block } from '../wgsl/text.js';

/**
 * The most bits by which Σ|xₖ·yₖ| may fall short of ‖x‖·‖y‖. The proof gives about 2.5 for normal data, and 5 if
 * half of one operand is zeros, as after a rectifier. The scheme errs by a few u of ‖x‖·‖y‖, so at 6 it errs by a few
 * hundred u of the sum, which is what the direct product may do at the least k for which a level pays.
 */
const MOST_BITS = 6;

/** What the proof adds to Lx + Ly. */
const LEFT_OUT = 0.54;

const LANES = 64;

/** `verdict` gets 1 if the scheme may run, and otherwise 0. `unevenness` is that of A's rows and of B's columns. */
export function verdictKernel(unevenness: readonly View[], verdict: View): Kernel {
  const sides = unevenness.map((view, k) => whole('ab'[k], view));
  const out: Operand = { ...whole('verdict', verdict), written: true };
  return {
    invocations: LANES,
    workgroupSize: LANES,
    cooperative: true,
    operands: [...sides, out],
    uniforms: sides.map(({ name, view }) => fixed(`${name}_quads`, view.count)),
    print(memory) {
      const loads = sides.map((side) => memory.load(side, `min(quad, params.${side.name}_quads - 1u)`));
      const body = [
        'var worst = vec4f();',
        ...block(`for (var quad = lane; quad < max(params.a_quads, params.b_quads); quad += ${LANES}u)`, [
          ...loads.flatMap(({ lines }) => lines),
          `worst = max(worst, vec4f(${loads.flatMap(({ values }) => values.slice(0, 2)).join(', ')}));`,
        ]),
        'found[lane] = worst;',
        'workgroupBarrier();',
        ...block('if (lane == 0u)', [
          `for (var other = 1u; other < ${LANES}u; other++) { worst = max(worst, found[other]); }`,
          `let filled = max(1f - worst.x - worst.z, 0x1p-${MOST_BITS + 1}f);`,
          `let bits = (worst.y + worst.w + ${LEFT_OUT}f) / filled - log2(filled);`,
          ...memory.store(out, '0u', [`u32(bits <= ${MOST_BITS}f)`]),
        ]),
      ];
      const found = [`var<workgroup> found: array<vec4f, ${LANES}>;`];
      return { notes: ['The guard: whether the scheme may run.'], helpers: [found], body };
    },
  };
}
