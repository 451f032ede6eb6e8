// The guard's choice is made on the GPU, so a job records both ways, and the kernels of the other way end at once.
// A software adapter does not skip code: it runs every statement with its lanes switched off, and saves only the
// further iterations of a loop. So there a kernel is made cheap to skip by folding it into a loop.
import type { View } from '../data/view.js';
import { fixed, whole, type Kernel } from '../wgsl/kernel.js';
import { block } from '../wgsl/text.js';

/** A folded dispatch keeps 16 workgroups of 16, to share among a CPU's cores. */
const FOLDED_WORKGROUP = 16;
const LEAST_INVOCATIONS = 16 * FOLDED_WORKGROUP;

/** After this many iterations, what an idle kernel still costs is under a thousandth of the product. */
const MOST_ITERATIONS = 64;

/** The same work in fewer invocations, unless it has barriers. It must find its place from `params.start + i` alone. */
export function folded(kernel: Kernel): Kernel {
  if (kernel.cooperative) return kernel;
  const { invocations, mostInvocations = Infinity } = kernel;
  const room = Math.floor(Math.min(invocations, mostInvocations) / LEAST_INVOCATIONS);
  const iterations = Math.max(1, Math.min(room, MOST_ITERATIONS));
  const step = Math.ceil(invocations / iterations);
  return {
    ...kernel,
    invocations: step,
    mostInvocations: mostInvocations / iterations,
    workgroupSize: FOLDED_WORKGROUP,
    uniforms: [...kernel.uniforms, fixed('fold_step', step), fixed('fold_end', invocations)],
    print(memory) {
      const text = kernel.print(memory);
      const head = 'for (var folded = i; params.start + folded < params.fold_end; folded += params.fold_step)';
      return { ...text, body: block(head, ['let i = folded;', ...text.body]) };
    },
  };
}

/** `kernel`, which does nothing unless `verdict` is for the way that is `wanted`. */
export function gated(kernel: Kernel, verdict: View, wanted: 'scheme' | 'direct'): Kernel {
  const gate = whole('verdict', verdict);
  return {
    ...kernel,
    operands: [...kernel.operands, gate],
    uniforms: [...kernel.uniforms, fixed('wanted', wanted === 'scheme' ? 1 : 0)],
    print(memory) {
      const { lines, values } = memory.load(gate, '0u');
      const text = kernel.print(memory);
      return { ...text, body: [...lines, `if (${values[0]} != params.wanted) { return; }`, ...text.body] };
    },
  };
}
