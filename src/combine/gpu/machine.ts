// The machine that turns stages into kernels, with the job's scratch memory between them.
import { lengthOf, type Format } from '../../data/elements.js';
import { denseView, type View } from '../../data/view.js';
import type { Lists, Machine, Reach } from '../../expression/across.js';
import type { Node } from '../../expression/node.js';
import { lowerBatches, programKernel } from '../../kernels/formula.js';
import type { Scratch } from '../../kernels/task.js';
import { paceGathers } from '../../program/pace.js';
import type { Kernel } from '../../wgsl/kernel.js';
import type { Method } from '../../wgsl/product.js';
import { INDICES } from '../nodes.js';
import { depositKernels } from './deposit.js';
import { listKernels } from './lists.js';
import { packed } from './pack.js';

const derived = (view: View, changes: Partial<View>): View => ({ ...view, parent: view.parent ?? view, ...changes });

export class GpuMachine implements Machine {
  readonly kernels: Kernel[] = [];
  readonly capacity: number;
  readonly #method: Method;
  readonly #scratch: Scratch;
  readonly #owned: View[] = [];

  constructor(method: Method, scratch: Scratch) {
    this.#method = method;
    this.#scratch = scratch;
    this.capacity = Math.min(scratch.limits.maxStorageBufferBindingSize, scratch.limits.maxBufferSize);
  }

  /** Zeroed words, in a buffer of their own. */
  readonly words = (count: number): View => this.#keep(this.#scratch.allocate(count, INDICES));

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
    return this.#keep(this.#scratch.table(indices));
  }

  part(whole: View, first: number, count: number): View {
    return derived(whole, { offset: whole.offset + first * whole.stride, count });
  }

  window(whole: View, reach: Reach): View {
    return derived(whole, { reach });
  }

  compute(nodes: readonly Node[], outs: readonly View[], limit?: View): void {
    const lowered = lowerBatches(nodes, outs);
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

  #keep(view: View): View {
    this.#owned.push(view);
    return view;
  }

  #add(kernel: Kernel): void {
    const buffers = new Set(kernel.operands.map(({ view }) => view.buffer));
    const isRead = ({ buffer }: View): boolean =>
      buffers.has(buffer) && !kernel.operands.some(({ view, written }) => written && view.buffer === buffer);
    const read = this.#owned.filter(isRead);
    const fits = buffers.size <= this.#scratch.limits.maxStorageBuffersPerShaderStage || read.length < 2;
    this.kernels.push(...(fits ? [kernel] : packed(kernel, read, this.words)));
  }
}
