// Dispatches that are bound and ready to record. Each has its own slot of a uniform buffer, because every
// `writeBuffer` lands before the next submit. For the same reason, changed parameters go to a fresh set of
// slots. Nothing tells us when the caller submits an encoder, so a set that one has seen is never written
// again: a full buffer is left to the garbage collector, and WebGPU keeps it until its last use is over.
import { roundUp } from '../../integers.js';
import { ALIGNMENT } from '../../wgsl/bindings.js';
import type { Kernel, Variant } from '../../wgsl/kernel.js';
import { planDispatches, type Dispatch } from '../../wgsl/plan.js';
import { COPY_DST, UNIFORM } from './flags.js';
import { pipelinesOf, type Pipeline } from './pipelines.js';
import type { ManagedDevice } from './managed.js';

/** The sets of parameter values in one buffer. The first is for work that we submit at once, and is reused. */
const SETS = 256;

type Recorder = GPUCommandEncoder | GPUComputePassEncoder;

export class BoundDispatches {
  readonly dispatches: readonly Dispatch[];
  readonly #managed: ManagedDevice;
  readonly #pipelines: readonly Pipeline[];
  readonly #slotBytes: number;
  /** One set of slots, as the GPU is to see it. */
  readonly #staged: DataView;
  readonly #mutable: boolean;
  #groups: GPUBindGroup[] = [];
  /** Only if some dispatch has uniforms. */
  #params?: GPUBuffer;
  /** The last set that a caller's encoder was given, and the words in it. */
  #set = 0;
  #recorded?: Uint32Array;

  constructor(managed: ManagedDevice, dispatches: readonly Dispatch[], pipelines: readonly Pipeline[]) {
    this.#managed = managed;
    this.dispatches = dispatches;
    this.#pipelines = pipelines;
    this.#mutable = dispatches.some(({ uniforms }) => uniforms.some((uniform) => uniform.mutable));
    this.#slotBytes = roundUp(4 * Math.max(0, ...dispatches.map(({ uniforms }) => uniforms.length)), ALIGNMENT);
    this.#staged = new DataView(new ArrayBuffer(this.#slotBytes * dispatches.length));
    this.#stage();
    this.#bind();
    this.#write(0);
  }

  /** Starts a new uniform buffer. */
  #bind(): void {
    const [managed, size] = [this.#managed, this.#slotBytes];
    if (this.#params) managed.abandon(this.#params);
    if (size)
      this.#params = managed.createBuffer(this.#staged.byteLength * (this.#mutable ? SETS : 1), UNIFORM | COPY_DST);
    this.#set = 0;
    this.#groups = this.dispatches.map(({ bindings, uniforms }, k) => {
      const resources = [...bindings, ...(uniforms.length ? [{ buffer: this.#params, size }] : [])];
      return managed.device.createBindGroup({
        layout: this.#pipelines[k].layout,
        entries: resources.map((resource, binding) => ({ binding, resource: resource as GPUBufferBinding })),
      });
    });
  }

  #stage(): void {
    this.dispatches.forEach(({ uniforms, start }, k) =>
      uniforms.forEach(({ type, value }, n) =>
        this.#staged[type === 'f32' ? 'setFloat32' : 'setUint32'](k * this.#slotBytes + 4 * n, value(start), true),
      ),
    );
  }

  #write(set: number): void {
    const { buffer, byteLength } = this.#staged;
    if (this.#params) this.#managed.device.queue.writeBuffer(this.#params, set * byteLength, buffer);
  }

  /** Records into an encoder or pass that may be submitted at any later time. */
  record(target: Recorder): void {
    if (this.#mutable) {
      this.#stage();
      const words = new Uint32Array(this.#staged.buffer);
      if (!this.#recorded?.every((word, k) => word === words[k])) {
        if (this.#set === SETS - 1) this.#bind();
        this.#write(++this.#set);
        this.#recorded = words.slice();
      }
    }
    this.#dispatch(target, this.#set);
  }

  /** Records into an encoder that is submitted at once. With `workgroups`, only so many of each dispatch run. */
  recordNow(encoder: GPUCommandEncoder, workgroups?: number): void {
    if (this.#mutable) {
      this.#stage();
      this.#write(0);
    }
    this.#dispatch(encoder, 0, workgroups);
  }

  #dispatch(target: Recorder, set: number, workgroups: number = Infinity): void {
    const pass = 'beginComputePass' in target ? target.beginComputePass() : target;
    const base = set * this.#staged.byteLength;
    this.dispatches.forEach((dispatch, k) => {
      pass.setPipeline(this.#pipelines[k].pipeline);
      pass.setBindGroup(0, this.#groups[k], dispatch.uniforms.length ? [base + k * this.#slotBytes] : []);
      if (dispatch.indirect) pass.dispatchWorkgroupsIndirect(...(dispatch.indirect as [GPUBuffer, number]));
      else pass.dispatchWorkgroups(Math.min(workgroups, dispatch.workgroups));
    });
    if (pass !== target) pass.end();
  }

  destroy(): void {
    if (this.#params) this.#managed.release(this.#params);
  }
}

/** Plans, compiles and binds kernels that run one after another. */
export async function bindKernels(
  managed: ManagedDevice,
  kernels: readonly Kernel[],
  variant: Variant,
): Promise<BoundDispatches> {
  const dispatches = kernels.flatMap((kernel) => planDispatches(kernel, variant, managed.device.limits));
  const compiled = await Promise.all(dispatches.map((dispatch) => pipelinesOf(managed).compile(dispatch)));
  const [bound, outcome] = managed.capture(() => new BoundDispatches(managed, dispatches, compiled));
  try {
    await managed.confirm(outcome);
    return bound;
  } catch (error) {
    bound.destroy();
    throw error;
  }
}
