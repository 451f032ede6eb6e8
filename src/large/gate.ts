// The guard's choice is made on the GPU, so a job records both ways, and the way that is not chosen must cost nothing. On
// hardware its kernels return at once. A software adapter does not skip code: it runs every statement with its lanes
// switched off. So there each dispatch is indirect, and those of the other way get no workgroups.
import type { View } from '../data/view.js';
import { INDIRECT } from '../gpu/device/flags.js';
import { fixed, whole, type Kernel, type Operand, type Variant } from '../wgsl/kernel.js';
import { planDispatches } from '../wgsl/plan.js';
import type { Scratch } from '../wgsl/scratch.js';

/** The kernels for a verdict of 0, and those for 1. */
export type Ways = readonly [direct: readonly Kernel[], scheme: readonly Kernel[]];

function returningUnless(kernel: Kernel, verdict: View, wanted: number): Kernel {
  const gate = whole('verdict', verdict);
  return {
    ...kernel,
    operands: [...kernel.operands, gate],
    uniforms: [...kernel.uniforms, fixed('wanted', wanted)],
    print(memory) {
      const { lines, values } = memory.load(gate, '0u');
      const text = kernel.print(memory);
      return { ...text, body: [...lines, `if (${values[0]} != params.wanted) { return; }`, ...text.body] };
    },
  };
}

/** The number of workgroups must be known here, so it may not follow the context's variant. */
const VARIANT: Variant = { access: 'direct', workgroupSize: 128 };

/** Each word of `sizes` is that of `table` for the verdict. */
function choosingKernel(table: View, sizes: View, verdict: View): Kernel {
  const [choices, gate] = [whole('choices', table), whole('verdict', verdict)];
  const out: Operand = { name: 'sizes', view: sizes, written: true };
  return {
    invocations: sizes.count,
    operands: [choices, gate, out],
    uniforms: [],
    print(memory) {
      const way = memory.load(gate, '0u');
      const chosen = memory.load(choices, `(2u * i + ${way.values[0]})`);
      const body = [...way.lines, ...chosen.lines, ...memory.store(out, 'i', chosen.values)];
      return { notes: ['The workgroups of each dispatch, by the verdict.'], helpers: [], body };
    },
  };
}

function indirectly(ways: Ways, verdict: View, scratch: Scratch): Kernel[] {
  const planned = ways.flatMap((kernels, way) =>
    kernels.map((given) => {
      const kernel = { ...given, workgroupSize: given.workgroupSize ?? VARIANT.workgroupSize };
      return { kernel, way, dispatches: planDispatches(kernel, VARIANT, scratch.limits) };
    }),
  );
  const table = planned.flatMap(({ way, dispatches }) =>
    dispatches.flatMap(({ workgroups }) => [workgroups, 1, 1].flatMap((size) => (way ? [0, size] : [size, 0]))),
  );
  const sizes = scratch.allocate(table.length / 2, verdict, INDIRECT);
  const all = planned.flatMap(({ dispatches }) => dispatches);
  return [
    choosingKernel(scratch.table(Uint32Array.from(table)), sizes, verdict),
    ...planned.map(({ kernel, dispatches }): Kernel => ({
      ...kernel,
      indirect: (start) => [sizes.buffer, 12 * all.indexOf(dispatches.find((dispatch) => dispatch.start === start)!)],
    })),
  ];
}

/** The kernels of both ways, of which only those that `verdict` chooses do anything. */
export const gated = (ways: Ways, verdict: View, scratch: Scratch): Kernel[] =>
  scratch.isSoftware
    ? indirectly(ways, verdict, scratch)
    : ways.flatMap((kernels, way) => kernels.map((kernel) => returningUnless(kernel, verdict, way)));
