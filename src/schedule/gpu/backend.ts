// The back end that turns stages into kernels, with the job's scratch memory between them.
import { lengthOf, type Format } from '../../data/elements.js';
import { collides } from '../../data/overlap.js';
import { pack } from '../../data/packing.js';
import { denseView, type View } from '../../data/view.js';
import { fail } from '../../errors.js';
import { usedInputsOf, type Compiled } from '../../expression/compile.js';
import type { AtomicResult, Backend, Flagged, Lists } from '../../expression/scheduler.js';
import { viewOf } from '../../kernels/formula.js';
import { programKernels } from '../../kernels/oversized.js';
import type { Target } from '../../passes/pass.js';
import type { Kernel } from '../../wgsl/kernel.js';
import type { Method } from '../../wgsl/product.js';
import type { Scratch } from '../../wgsl/scratch.js';
import { INDICES } from '../formats.js';
import { atomicSumKernels } from './atomic-sums.js';
import { listKernels } from './lists.js';
import { packed } from './pack.js';

function checkGatheredOutputs(stage: Compiled, outs: readonly View[]): void {
  const sources = usedInputsOf(stage).flatMap((input) =>
    input.tag === 'stored' && input.gathered ? [viewOf(input.source)] : [],
  );
  const out = outs.find((view) => sources.some((source) => collides(view, source, false)));
  if (out) {
    fail(
      'overlap',
      `The output of ${out.count} '${out.layout.name}' elements overlaps the source of a gather, so one element could read what another has written. Write to another batch, or to scatter(batch, elementIndex), which reads everything first.`,
    );
  }
}

export class GpuBackend implements Backend {
  readonly target: Target = 'gpu';
  readonly kernels: Kernel[] = [];
  readonly capacity: number;
  readonly #method: Method;
  readonly #scratch: Scratch;

  constructor(method: Method, scratch: Scratch) {
    this.#method = method;
    this.#scratch = scratch;
    this.capacity = Math.min(scratch.limits.maxStorageBufferBindingSize, scratch.limits.maxBufferSize);
  }

  /** Zeroed words, in a buffer of their own. */
  readonly words = (count: number): View => this.#scratch.allocate(count, INDICES);

  /** They are fields of one record, so they take one binding. */
  allocate(count: number, formats: readonly Format[]): View[] {
    const { offsets, size: stride } = pack(
      formats.map((format) => 4 * lengthOf(format)),
      4,
    );
    const parent = this.words((count * stride) / 4);
    return formats.map((format, k) => ({
      ...denseView(parent.buffer, count, format),
      offset: offsets[k],
      stride,
      parent,
    }));
  }

  numbersOf([{ buffer, count, stride, element, parent }]: readonly View[]): View[] {
    return [{ ...denseView(buffer, (count * stride) / 4, { ...INDICES, element }), parent }];
  }

  table(indices: Uint32Array): View {
    return this.#scratch.table(indices);
  }

  part(whole: View, first: number, count: number): View {
    return { ...whole, parent: whole.parent ?? whole, offset: whole.offset + first * whole.stride, count };
  }

  compute(stage: Compiled, outs: readonly View[], liveCounts: readonly View[]): void {
    checkGatheredOutputs(stage, outs);
    for (const kernel of programKernels(stage, outs, this.#method, this.#scratch, liveCounts)) this.#add(kernel);
  }

  lists(indices: View, targets: number): Lists {
    const [starts, order] = [targets + 1, indices.count].map(this.words);
    this.kernels.push(...listKernels(indices, starts, order, this.words, this.#scratch.isSoftware));
    return { starts, order };
  }

  sumAtomically(
    stage: Compiled,
    count: number,
    sums: readonly AtomicResult[],
    targets: number,
    liveCounts: readonly View[],
  ): Flagged[] {
    const { kernels, results } = atomicSumKernels(stage, count, sums, targets, liveCounts, this.#method, this.#scratch);
    for (const kernel of kernels) this.#add(kernel);
    return results;
  }

  #add(kernel: Kernel): void {
    this.kernels.push(
      ...packed(kernel, this.#scratch.limits.maxStorageBuffersPerShaderStage, this.capacity, this.words),
    );
  }
}
