// The back end that turns stages into kernels, with the job's scratch memory between them.
import { lengthOf, type Format } from '../../data/elements.js';
import { collides } from '../../data/overlap.js';
import { pack } from '../../data/packing.js';
import { denseView, type View } from '../../data/view.js';
import { fail } from '../../errors.js';
import { usedInputsOf, type Compiled } from '../../expression/compile.js';
import type { AtomicResult, Backend, Flagged, Lists, Workgroups } from '../../expression/scheduler.js';
import { programKernel, viewOf } from '../../kernels/formula.js';
import { programKernels } from '../../kernels/oversized.js';
import type { Target } from '../../passes/pass.js';
import type { Kernel } from '../../wgsl/kernel.js';
import type { Method } from '../../wgsl/product.js';
import type { Scratch } from '../../wgsl/scratch.js';
import { INDICES } from '../formats.js';
import { atomicSumKernels } from './atomic-sums.js';
import { mostInvocationsOf } from './dispatch-work.js';
import { boundOperandsOf, fused, FUSED_LANES, sharedBytesOf, WORKGROUP_BYTES, type Step } from './fuse.js';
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

/** `count` records with a field for each format, in the words that `wordsFor` gives. */
function recordsIn(wordsFor: (count: number) => View, count: number, formats: readonly Format[]): View[] {
  const { offsets, size: stride } = pack(
    formats.map((format) => 4 * lengthOf(format)),
    4,
  );
  const parent = wordsFor((count * stride) / 4);
  return formats.map((format, k) => ({
    ...denseView(parent.buffer, count, format),
    offset: offsets[k],
    stride,
    parent,
  }));
}

/** Records that are in no buffer. Whoever has a stage write them puts its stores somewhere else. */
export const unboundRecords = (count: number, formats: readonly Format[]): View[] =>
  recordsIn((words) => denseView({ size: Infinity }, words, INDICES), count, formats);

export class GpuBackend implements Backend {
  readonly target: Target = 'gpu';
  readonly kernels: Kernel[] = [];
  readonly capacity: number;
  readonly workgroups?: Workgroups;
  readonly #method: Method;
  readonly #scratch: Scratch;
  /** The steps of each kernel that is one workgroup, and that a later step could join. */
  readonly #stepsOf = new Map<Kernel | undefined, readonly Step[]>();

  constructor(method: Method, scratch: Scratch) {
    this.#method = method;
    this.#scratch = scratch;
    this.capacity = Math.min(scratch.limits.maxStorageBufferBindingSize, scratch.limits.maxBufferSize);
    if (scratch.isSoftware) return;
    this.workgroups = {
      allocate(count, formats) {
        const records = unboundRecords(count, formats);
        return FUSED_LANES * records[0].stride <= WORKGROUP_BYTES ? records : undefined;
      },
      compute: (first, shared: readonly View[], second, outs: readonly View[]) =>
        this.#addSteps([
          { kernel: programKernel(first, shared, method), perWorkgroup: FUSED_LANES, shared: shared[0] },
          {
            kernel: programKernel(second, outs, method),
            perWorkgroup: (FUSED_LANES * outs[0].count) / shared[0].count,
          },
        ]),
    };
  }

  /** Zeroed words, in a buffer of their own. */
  readonly words = (count: number): View => this.#scratch.allocate(count, INDICES);

  /** They are fields of one record, so they take one binding. */
  allocate(count: number, formats: readonly Format[]): View[] {
    return recordsIn(this.words, count, formats);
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

  /** `adapt` may change each kernel of the stage. */
  compute(
    stage: Compiled,
    outs: readonly View[],
    liveCounts: readonly View[],
    adapt: (kernel: Kernel) => Kernel = (kernel) => kernel,
  ): void {
    checkGatheredOutputs(stage, outs);
    const mostInvocations = mostInvocationsOf(stage);
    for (const kernel of programKernels(stage, outs, this.#method, this.#scratch, liveCounts))
      this.#addSteps([{ kernel: { ...adapt(kernel), mostInvocations }, perWorkgroup: FUSED_LANES }]);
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

  #fitOneDispatch(steps: readonly Step[]): boolean {
    const buffers = new Set(steps.flatMap((step) => boundOperandsOf(steps, step)).map(({ view }) => view.buffer));
    return (
      buffers.size <= this.#scratch.limits.maxStorageBuffersPerShaderStage &&
      [...buffers].every(({ size }) => size <= this.capacity) &&
      sharedBytesOf(steps) <= WORKGROUP_BYTES
    );
  }

  /** On hardware a dispatch costs more than a barrier, so steps that are one workgroup join any such steps before them. */
  #addSteps(given: readonly Step[]): void {
    const [{ invocations }] = given.map(({ kernel }) => kernel);
    const isOneWorkgroup = Boolean(this.workgroups) && invocations > 0 && invocations <= FUSED_LANES;
    const earlier = isOneWorkgroup && this.#stepsOf.get(this.kernels.at(-1));
    const joins = earlier && this.#fitOneDispatch([...earlier, ...given]);
    if (joins) this.kernels.pop();
    const steps = joins ? [...earlier, ...given] : given;
    const kernel = steps.length > 1 ? fused(steps) : steps[0].kernel;
    this.#add(kernel);
    if (isOneWorkgroup) this.#stepsOf.set(kernel, steps);
  }
}
