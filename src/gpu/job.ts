// A job: expressions or a task, compiled and bound to their batches.
import { checkOptions, show } from '../check.js';
import type { View } from '../data/view.js';
import { fail } from '../errors.js';
import { isRecord, toLiveCount, toLiveView, toNode } from '../expression/arguments.js';
import { over } from '../expression/build.js';
import { compile } from '../expression/compile.js';
import type { Node } from '../expression/node.js';
import { outputStages } from '../kernels/outputs.js';
import { programKernels } from '../kernels/oversized.js';
import type { KernelTask } from '../kernels/task.js';
import type { Kernel, Variant } from '../wgsl/kernel.js';
import type { Method } from '../wgsl/product.js';
import type { Scratch } from '../wgsl/scratch.js';
import { batchOf, type GpuBatch } from './batch/batch.js';
import { allocate, upload } from './batch/create.js';
import { summarizeAdapter } from './device/adapter.js';
import { bindKernels, type BoundDispatches } from './device/dispatches.js';
import { firstError, type ManagedDevice } from './device/managed.js';

/** Work that is compiled and bound to its batches. `ctx.prepare` gives one, and you run it as often as you like. */
export interface Job {
  /** The shader. A job that has several gives them one after another. */
  readonly wgsl: string;
  /** What each run records, in order. Where the GPU chooses between two ways, `workgroups` is the most that may run. */
  readonly dispatches: readonly { readonly wgsl: string; readonly workgroups: number }[];
  /** The bytes of GPU memory that the job holds for its intermediate results. */
  readonly scratchBytes: number;
  /**
   * Submits the job and does not wait. If WebGPU refuses it, the next `read` of its output says so.
   * @throws `destroyed` if the job or one of its batches was destroyed.
   */
  run(): void;
  /**
   * Records the job into your encoder or open compute pass. It waits for nothing, and creates only one small buffer for
   * every 255 changes of its parameters. In a pass, it replaces the pipeline and bind group 0.
   * @param target A command encoder, or a compute pass that is open.
   * @throws `destroyed` if the job or one of its batches was destroyed.
   */
  encode(target: GPUCommandEncoder | GPUComputePassEncoder): void;
  /** Frees the job's uniforms and scratch memory, and no batch. Submit what was encoded first. It may be called twice. */
  destroy(): void;
}

const isTask = (work: unknown): work is KernelTask => typeof (work as KernelTask | undefined)?.kernels === 'function';

/** The expressions and their outputs, from one of each, from arrays, or from records. */
function pairUp(work: unknown, out: unknown): [expressions: unknown[], outs: unknown[]] {
  if (!isRecord(work) || !isRecord(out)) return [[work].flat(), [out].flat()];
  checkOptions(out, Object.keys(work));
  return [Object.keys(out).map((name) => work[name]), Object.values(out)];
}

/** The nodes of a job that is no task, and an output for each. */
export function nodesOfJob(work: unknown, out: unknown): [nodes: Node[], outs: Node[]] {
  const [expressions, outs] = pairUp(work, out);
  const task = expressions.find(isTask);
  if (task) fail('type', `${task.task} cannot share a job. Prepare it alone, outside an array.`);
  const nodes = expressions.map((expression) => toNode('The expression', expression));
  if (!nodes.length || nodes.length !== outs.length) {
    fail('length', `There are ${nodes.length} expressions and ${outs.length} outputs. Give each expression one.`);
  }
  return [nodes, outs.map((given) => toNode('out', given))];
}

/** Checks the arguments of `prepare`, and gives the kernels to run, in order. */
function kernelsOf(work: unknown, out: unknown, count: unknown, method: Method, scratch: Scratch): Kernel[] {
  if (isTask(work)) {
    if (count !== undefined) fail('option', `count is for formulas. For ${work.task}, take the part to compute.`);
    return work.kernels(out, method, scratch);
  }
  const [nodes, targets] = nodesOfJob(work, out);
  const liveCount = count === undefined ? undefined : toLiveCount(count);
  const { scheduler } = over([...nodes, ...targets]);
  if (scheduler) return scheduler.kernels(nodes, targets, method, scratch, liveCount);
  const writes = nodes.map((node, k) => ({
    node,
    into: toLiveView('out', targets[k]),
    liveCounts: liveCount ? [liveCount] : [],
  }));
  return outputStages(writes, (outputs) => compile(outputs, 'gpu')).flatMap((stage) =>
    programKernels(stage.compiled, stage.outs, method, scratch, stage.liveCounts),
  );
}

/** The views that kernels write, and those whose earlier contents reach them: the ones that are read first. */
function flowOf(kernels: readonly Kernel[]): { sources: View[]; written: View[] } {
  const [sources, written] = [new Set<View>(), new Set<View>()];
  for (const { operands } of kernels) {
    const viewsOf = (writes: boolean): View[] =>
      operands.filter((operand) => !operand.written !== writes).map(({ view }) => view.parent ?? view);
    for (const view of viewsOf(false)) if (!written.has(view)) sources.add(view);
    for (const view of viewsOf(true)) written.add(view);
  }
  return { sources: [...sources], written: [...written] };
}

export async function prepare(
  managed: ManagedDevice,
  method: Method,
  variant: Variant,
  [work, out, options]: readonly [work: unknown, out: unknown, options: { count?: unknown }],
): Promise<Job> {
  managed.check();
  checkOptions(options, ['count']);
  const owned: GpuBatch[] = [];
  const keep = (batch: GpuBatch): View => {
    owned.push(batch);
    return batch.source;
  };
  const adapter = summarizeAdapter(managed.device);
  const scratch: Scratch = {
    limits: managed.device.limits,
    isSoftware: adapter.software,
    adapterName: adapter.name,
    allocate: (count, { layout, element }, usage) =>
      keep(allocate(managed, count, { layout: layout.name, type: element, usage })),
    table: (indices) => keep(upload(managed, indices, { layout: 'scalar' })),
  };
  let bound: BoundDispatches | undefined;
  let inputs: GpuBatch[];
  let outputs: GpuBatch[];
  const destroy = (): void => {
    bound?.destroy();
    bound = undefined;
    for (const batch of owned) batch.destroy();
  };
  const ready = (): BoundDispatches => {
    managed.check();
    if (!bound) fail('destroyed', 'The job was destroyed. Prepare it again.');
    for (const batch of [...inputs, ...outputs]) batch.check();
    return bound;
  };
  try {
    const kernels = kernelsOf(work, out, options.count, method, scratch);
    const { sources, written } = flowOf(kernels);
    [inputs, outputs] = [sources, written].map((views) => views.map((view) => batchOf(managed, view)));
    const allocations = [...inputs, ...outputs].map((batch) => batch.allocated);
    await managed.confirm(...allocations, ...owned.map((batch) => batch.filled));
    bound = await bindKernels(managed, kernels, variant);
    ready();
  } catch (error) {
    destroy();
    throw error;
  }

  return {
    wgsl: [...new Set(bound.dispatches.map(({ code }) => code))].join('\n'),
    dispatches: bound.dispatches.map(({ code, workgroups }) => ({ wgsl: code, workgroups })),
    scratchBytes: owned.reduce((bytes, { buffer }) => bytes + buffer.size, 0),
    encode(target) {
      if (!('beginComputePass' in Object(target) || 'dispatchWorkgroups' in Object(target))) {
        fail('type', `encode was given ${show(target)}. Pass a GPUCommandEncoder or a GPUComputePassEncoder.`);
      }
      ready().record(target);
    },
    run() {
      const [, outcome] = managed.capture(() => managed.submit((encoder) => ready().recordNow(encoder)));
      // What is computed from a failed upload or run has failed too.
      const filled = firstError([outcome, ...inputs.map((batch) => batch.filled)]);
      for (const batch of outputs) batch.filled = filled;
    },
    destroy,
  };
}
