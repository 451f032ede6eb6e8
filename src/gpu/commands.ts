// Dispatches that are bound and ready to record. Each has its own slot of one uniform buffer, because
// every `writeBuffer` lands before the next submit. For the same reason, changed parameters go to a
// fresh set of slots, so that two encodings in one submit each keep their own values.
import { fail } from '../errors.js';
import { roundUp } from '../integers.js';
import { ALIGNMENT } from '../wgsl/bindings.js';
import type { Kernel, Uniform } from '../wgsl/kernel.js';
import { planDispatches, type Dispatch } from '../wgsl/plan.js';
import type { Engine } from './engine.js';
import { COPY_DST, UNIFORM } from './flags.js';
import type { Pipeline } from './pipelines.js';
import type { Session } from './session.js';

/** How many sets of parameter values can wait for one submit. */
const TURNS = 256;

export type Target = GPUCommandEncoder | GPUComputePassEncoder;

export class Commands {
  readonly dispatches: readonly Dispatch[];
  readonly #session: Session;
  readonly #pipelines: readonly Pipeline[];
  readonly #groups: GPUBindGroup[];
  /** Only if some dispatch has uniforms. */
  readonly #params?: GPUBuffer;
  readonly #slotBytes: number;
  readonly #staged: DataView;
  readonly #live: Uniform[];
  #values: number[];
  #turn = 0;
  /** The turn at which each target was first seen. */
  readonly #firstTurn = new WeakMap<Target, number>();

  constructor(session: Session, dispatches: readonly Dispatch[], pipelines: readonly Pipeline[]) {
    this.#session = session;
    this.dispatches = dispatches;
    this.#pipelines = pipelines;
    this.#live = dispatches.flatMap(({ uniforms }) => uniforms.filter((uniform) => uniform.live));
    this.#values = this.#live.map((uniform) => uniform.value(0));
    const size = (this.#slotBytes = roundUp(
      4 * Math.max(0, ...dispatches.map(({ uniforms }) => uniforms.length)),
      ALIGNMENT,
    ));
    this.#staged = new DataView(new ArrayBuffer(size * dispatches.length));
    if (size)
      this.#params = session.createBuffer(
        this.#staged.byteLength * (this.#live.length ? TURNS : 1),
        UNIFORM | COPY_DST,
      );
    this.#groups = dispatches.map(({ bindings, uniforms }, k) =>
      session.device.createBindGroup({
        layout: pipelines[k].layout,
        entries: [...bindings, ...(uniforms.length ? [{ buffer: this.#params, size }] : [])].map(
          (resource, binding) => ({
            binding,
            resource: resource as GPUBufferBinding,
          }),
        ),
      }),
    );
    this.#write();
  }

  /** Writes the uniforms for this turn. */
  #write(): void {
    if (!this.#params) return;
    const staged = this.#staged;
    this.dispatches.forEach(({ uniforms, start }, k) =>
      uniforms.forEach(({ type, value }, n) =>
        staged[type === 'f32' ? 'setFloat32' : 'setUint32'](k * this.#slotBytes + 4 * n, value(start), true),
      ),
    );
    this.#session.device.queue.writeBuffer(this.#params, (this.#turn % TURNS) * staged.byteLength, staged.buffer);
  }

  #refresh(target: Target): void {
    const values = this.#live.map((uniform) => uniform.value(0));
    if (values.some((value, k) => value !== this.#values[k])) {
      if (this.#turn + 1 - (this.#firstTurn.get(target) ?? Infinity) >= TURNS) {
        fail(
          'limit',
          `One encoder or pass holds at most ${TURNS} sets of a job's parameter values. Submit it and start another.`,
        );
      }
      this.#turn++;
      this.#values = values;
      this.#write();
    }
    if (!this.#firstTurn.has(target)) this.#firstTurn.set(target, this.#turn);
  }

  /** With `workgroups`, only so many of a single dispatch run. */
  record(target: Target, workgroups?: number): void {
    if (this.#live.length) this.#refresh(target);
    const pass = 'beginComputePass' in target ? target.beginComputePass() : target;
    const base = (this.#turn % TURNS) * this.#staged.byteLength;
    this.dispatches.forEach((dispatch, k) => {
      pass.setPipeline(this.#pipelines[k].pipeline);
      pass.setBindGroup(0, this.#groups[k], dispatch.uniforms.length ? [base + k * this.#slotBytes] : []);
      pass.dispatchWorkgroups(workgroups ?? dispatch.workgroups);
    });
    if (pass !== target) pass.end();
  }

  destroy(): void {
    if (this.#params) this.#session.release(this.#params);
  }
}

/** Plans, compiles and binds kernels that run one after another. */
export async function prepareCommands(
  { session, pipelines, variant }: Engine,
  kernels: readonly Kernel[],
): Promise<Commands> {
  const dispatches = kernels.flatMap((kernel) => planDispatches(kernel, variant, session.device.limits));
  const compiled = await Promise.all(dispatches.map((dispatch) => pipelines.compile(dispatch)));
  const [commands, outcome] = session.capture(() => new Commands(session, dispatches, compiled));
  try {
    await session.confirm(outcome);
    return commands;
  } catch (error) {
    commands.destroy();
    throw error;
  }
}
