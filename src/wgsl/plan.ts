// Splits a kernel into dispatches that fit a device. A range of invocations that does not fit is
// halved, each half with its own window on the buffers, so most jobs are one dispatch at any count.
import { fail } from '../errors.js';
import { roundUp } from '../integers.js';
import { ALIGNMENT, groupBindings } from './bindings.js';
import type { WgslElement } from './element.js';
import type { Indirect, Kernel, Variant } from './kernel.js';
import { buildShader, type Shader } from './shader.js';

export interface Limits {
  readonly maxStorageBufferBindingSize: number;
  readonly maxStorageBuffersPerShaderStage: number;
  readonly maxComputeWorkgroupsPerDimension: number;
}

export interface Dispatch extends Shader {
  /** The first invocation of the kernel that this dispatch runs. */
  readonly start: number;
  readonly workgroups: number;
  readonly indirect?: Indirect;
}

/** Addresses in a shader are u32 and may count half words. */
const MAX_ADDRESSED_BYTES = 2 ** 32;

function split(kernel: Kernel, variant: Variant, limits: Limits): Dispatch[] {
  const maxBytes = Math.min(limits.maxStorageBufferBindingSize, MAX_ADDRESSED_BYTES);
  const maxBindings = limits.maxStorageBuffersPerShaderStage;
  const size = kernel.workgroupSize ?? variant.workgroupSize;
  const least = kernel.cooperative ? size : 1;
  const most = Math.max(
    least,
    Math.min(kernel.mostInvocations ?? Infinity, size * limits.maxComputeWorkgroupsPerDimension),
  );
  const plan = (start: number, end: number): Dispatch[] => {
    const invocations = end - start;
    const bindings = groupBindings(kernel.operands, start, end, { bytes: maxBytes, count: maxBindings });
    if (bindings.length > maxBindings) {
      fail(
        'limit',
        `The job binds ${bindings.length} buffers and maxStorageBuffersPerShaderStage is ${maxBindings}. Put operands in one buffer, split the formula, or raise the limit.`,
      );
    }
    const bytes = Math.max(...bindings.map((binding) => binding.end - binding.start));
    const workgroups = Math.ceil(invocations / size);
    if (bytes <= maxBytes && invocations <= most) {
      return [
        {
          ...buildShader(kernel, bindings, invocations, variant),
          start,
          workgroups,
          indirect: kernel.indirect?.(start),
        },
      ];
    }
    if (invocations === least) {
      fail(
        'limit',
        `A gathered, planar or tree operand needs ${bytes} bytes bound at once and maxStorageBufferBindingSize is ${maxBytes}. Split it, or raise the limit.`,
      );
    }
    // A cut at a multiple of the alignment leaves both halves with the same shader.
    const middle = start + roundUp(invocations / 2, invocations > 2 * ALIGNMENT ? ALIGNMENT : least);
    return [...plan(start, middle), ...plan(middle, end)];
  };
  return kernel.invocations ? plan(0, kernel.invocations) : [];
}

export function planDispatches(kernel: Kernel, variant: Variant, limits: Limits): Dispatch[] {
  const regroup = kernel.operands
    .map(({ view }): WgslElement => view.element)
    .find((element) => element.regroup)?.regroup;
  return (regroup?.(kernel) ?? [kernel]).flatMap((part) => split(part, variant, limits));
}
