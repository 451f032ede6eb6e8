// The machine that turns stages into kernels, with the job's scratch memory between them.
import { lengthOf, type Format } from '../../data/elements.js';
import { collides } from '../../data/overlap.js';
import { denseView, type View } from '../../data/view.js';
import { fail } from '../../errors.js';
import type { Lists, Backend, Reach } from '../../expression/scheduler.js';
import type { Lowered } from '../../expression/lower.js';
import type { Node } from '../../expression/node.js';
import { lowerBatches, programKernel } from '../../kernels/formula.js';
import type { Scratch } from '../../kernels/task.js';
import { paceGathers } from '../../passes/group-gathers.js';
import type { Kernel } from '../../wgsl/kernel.js';
import type { Method } from '../../wgsl/product.js';
import { INDICES } from '../../expression/indexing.js';
import { depositKernels } from './atomic-sums.js';
import { listKernels } from './lists.js';
import { packed } from './pack.js';

const derived = (view: View, changes: Partial<View>): View => ({ ...view, parent: view.parent ?? view, ...changes });

function refuseGatheredOutputs({ inputs, program }: Lowered, outs: readonly View[]): void {
  const sources = inputs.filter(({ name, gathered }) => gathered && program.inputs.includes(name));
  const out = outs.find((own) => sources.some(({ source }) => collides(own, source as View, false)));
  if (out) {
    fail(
      'overlap',
      `The output of ${out.count} '${out.layout.name}' elements overlaps the source of a gather, so one element could read what another has written. Write to another batch, or to scatter(batch, elementIndex), which reads everything first.`,
    );
  }
}

export class GpuBackend implements Backend {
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
    const stride = formats.reduce((bytes, format) => bytes + 4 * lengthOf(format), 0);
    const parent = this.words((count * stride) / 4);
    let end = 0;
    return formats.map((format) => {
      const offset = end;
      end += 4 * lengthOf(format);
      return { ...denseView(parent.buffer, count, format), offset, stride, parent };
    });
  }

  numbersOf([{ buffer, count, stride, element, parent }]: readonly View[]): View[] {
    return [{ ...denseView(buffer, (count * stride) / 4, { ...INDICES, element }), parent }];
  }

  table(indices: Uint32Array): View {
    return this.#scratch.table(indices);
  }

  part(whole: View, first: number, count: number): View {
    return derived(whole, { offset: whole.offset + first * whole.stride, count });
  }

  window(whole: View, reach: Reach): View {
    return derived(whole, { reach });
  }

  compute(nodes: readonly Node[], outs: readonly View[], limit?: View): void {
    const lowered = lowerBatches(nodes, outs);
    refuseGatheredOutputs(lowered, outs);
    this.#add(programKernel({ ...lowered, program: paceGathers(lowered.program) }, outs, this.#method, limit));
  }

  lists(indices: View, targets: number): Lists {
    const [firsts, ends] = this.allocate(targets, [INDICES, INDICES]);
    const order = this.words(indices.count);
    this.kernels.push(...listKernels(indices, firsts, order, this.words));
    return { firsts, ends, order };
  }

  deposit(effects: Node, count: number, out: View, limit?: View): void {
    for (const kernel of depositKernels(effects, count, out, this.#method, this.words, limit)) this.#add(kernel);
  }

  #add(kernel: Kernel): void {
    this.kernels.push(
      ...packed(kernel, this.#scratch.limits.maxStorageBuffersPerShaderStage, this.capacity, this.words),
    );
  }
}
