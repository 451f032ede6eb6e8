// Compiled shaders, found again by their text. No count or buffer is part of that text.
import { RecentlyUsed } from '../../cache.js';
import { fail } from '../../errors.js';
import type { Shader } from '../../wgsl/shader.js';
import { countValues, MAX_SOFTWARE_VALUES } from '../../wgsl/size.js';
import { summarizeAdapter } from './adapter.js';
import { COMPUTE_STAGE } from './flags.js';
import { internalError, lostError, type ManagedDevice } from './managed.js';

export interface Pipeline {
  readonly pipeline: GPUComputePipeline;
  readonly layout: GPUBindGroupLayout;
}

/** The least recently used pipeline beyond this many is dropped. Jobs keep their own. */
const CAPACITY = 128;

class PipelineCache {
  readonly #managed: ManagedDevice;
  readonly #ready = new RecentlyUsed<Pipeline>(CAPACITY);
  readonly #compiling = new Map<string, Promise<Pipeline>>();

  constructor(managed: ManagedDevice) {
    this.#managed = managed;
  }

  /** The pipeline at once, for callers that cannot wait. */
  get(shader: Shader): Pipeline {
    return this.#ready.obtain(shader.code, () => {
      const { descriptor, layout } = this.#describe(shader);
      return { layout, pipeline: this.#managed.device.createComputePipeline(descriptor) };
    });
  }

  /** The pipeline, compiled without stalling the caller's frames. */
  async compile(shader: Shader): Promise<Pipeline> {
    const { code } = shader;
    if (this.#ready.has(code)) return this.get(shader);
    if (!this.#compiling.has(code))
      this.#compiling.set(
        code,
        this.#build(shader).finally(() => this.#compiling.delete(code)),
      );
    return this.#compiling.get(code)!;
  }

  async #build(shader: Shader): Promise<Pipeline> {
    const managed = this.#managed;
    const [{ layout, compiled }, outcome] = managed.capture(() => {
      const described = this.#describe(shader);
      const compiling = managed.device.createComputePipelineAsync(described.descriptor);
      return { ...described, compiled: compiling.catch((error: GPUPipelineError) => error) };
    });
    const pipeline = await managed.wait(compiled);
    // The scope has the compiler's message, which shows the line.
    const problem = (await managed.wait(outcome)) ?? pipeline;
    if ('getBindGroupLayout' in problem) return this.#ready.obtain(shader.code, () => ({ layout, pipeline: problem }));
    // wgpu fails a pipeline on a lost device before `device.lost` says so.
    if (/is lost/.test(problem.message)) throw lostError(problem.message);
    if ('reason' in problem && problem.reason === 'internal') throw internalError(problem.message);
    return fail('gpu', `A shader did not compile. Please report this. ${problem.message}`);
  }

  #describe({ code, bindings, uniforms }: Shader): {
    descriptor: GPUComputePipelineDescriptor;
    layout: GPUBindGroupLayout;
  } {
    const { device } = this.#managed;
    const values = summarizeAdapter(device).software ? countValues(code) : 0;
    if (values > MAX_SOFTWARE_VALUES)
      fail(
        'limit',
        `A loop has ${values} values and a software adapter takes ${MAX_SOFTWARE_VALUES} in one shader. Make its body shorter, or split it into several loops.`,
      );
    const buffers: GPUBufferBindingLayout[] = [
      ...bindings.map(({ writable }) => ({ type: writable ? 'storage' : 'read-only-storage' }) as const),
      ...(uniforms.length ? [{ type: 'uniform', hasDynamicOffset: true } as const] : []),
    ];
    const layout = device.createBindGroupLayout({
      entries: buffers.map((buffer, binding) => ({ binding, buffer, visibility: COMPUTE_STAGE })),
    });
    const descriptor = {
      label: 'rank23',
      layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
      compute: { module: device.createShaderModule({ code }), entryPoint: 'main' },
    };
    return { descriptor, layout };
  }
}

const caches = new WeakMap<ManagedDevice, PipelineCache>();

export function pipelinesOf(managed: ManagedDevice): PipelineCache {
  if (!caches.has(managed)) caches.set(managed, new PipelineCache(managed));
  return caches.get(managed)!;
}
