// Counts what a job would dispatch on a real GPU. It runs on any adapter, through a device that says it is AMD's and whose
// shaders count their own iterations. That takes a bind group and a storage binding, and is slow.
import { overriding } from '../overriding.js';

export interface Traced {
  readonly code: string;
  /** An indirect dispatch has none. */
  readonly workgroups?: number;
  /** The most that one invocation made, in all its loops together. It is 0 unless the dispatches are run. */
  readonly iterations: number;
}

export interface Tracer {
  /** Create the context on this one. */
  readonly device: GPUDevice;
  trace(jobs: readonly { encode(pass: GPUComputePassEncoder): void }[], run?: boolean): Promise<Traced[]>;
}

const SLOT_BYTES = 256;
const SLOTS = 1024;
const [MAP_READ, COPY_SRC, COPY_DST, STORAGE] = [1, 4, 8, 128];
const COMPUTE_STAGE = 4;

const COUNTER = `
@group(1) @binding(0) var<storage, read_write> busiest: atomic<u32>;
var<private> iterations_so_far: u32;
fn count_iteration() { iterations_so_far += 1u; atomicMax(&busiest, iterations_so_far); }`;

const isLoopHead = (line: string): boolean => /^\s*(for|while|loop)\b/.test(line);

const counting = (code: string): string =>
  code
    .split('\n')
    .map((line) => (isLoopHead(line) ? line.replace('{', '{ count_iteration();') : line))
    .join('\n') + COUNTER;

export const AMD = { vendor: 'amd', architecture: 'rdna-2', device: '', description: '', isFallbackAdapter: false };

export function createTracer(real: GPUDevice): Tracer {
  const counters = real.createBuffer({ size: SLOTS * SLOT_BYTES, usage: STORAGE | COPY_SRC | COPY_DST });
  const layout = real.createBindGroupLayout({
    entries: [{ binding: 0, visibility: COMPUTE_STAGE, buffer: { type: 'storage', hasDynamicOffset: true } }],
  });
  const group = real.createBindGroup({
    layout,
    entries: [{ binding: 0, resource: { buffer: counters, size: SLOT_BYTES } }],
  });
  const codes = new WeakMap<object, string>();
  const noting = <T extends object>(made: T, code: string): T => (codes.set(made, code), made);

  /** A pass that gives each dispatch a counter, and lists it in `found`. */
  function listing(pass: GPUComputePassEncoder, found: Omit<Traced, 'iterations'>[]): GPUComputePassEncoder {
    let code = '';
    const list = (workgroups?: number): void => {
      pass.setBindGroup(1, group, [SLOT_BYTES * (found.length % SLOTS)]);
      found.push({ code, workgroups });
    };
    return overriding(pass, {
      setPipeline: (pipeline: GPUComputePipeline) => ((code = codes.get(pipeline)!), pass.setPipeline(pipeline)),
      dispatchWorkgroups: (count: number) => (list(count), pass.dispatchWorkgroups(count)),
      dispatchWorkgroupsIndirect: (buffer: GPUBuffer, at: number) => (
        list(),
        pass.dispatchWorkgroupsIndirect(buffer, at)
      ),
    });
  }

  const device = overriding(real, {
    adapterInfo: AMD,
    limits: overriding(real.limits, {
      maxStorageBuffersPerShaderStage: real.limits.maxStorageBuffersPerShaderStage - 1,
    }),
    createShaderModule: ({ code }: GPUShaderModuleDescriptor) =>
      noting(real.createShaderModule({ code: counting(code) }), code),
    createPipelineLayout: ({ bindGroupLayouts }: GPUPipelineLayoutDescriptor) =>
      real.createPipelineLayout({ bindGroupLayouts: [...bindGroupLayouts, layout] }),
    createComputePipelineAsync: async (descriptor: GPUComputePipelineDescriptor) =>
      noting(await real.createComputePipelineAsync(descriptor), codes.get(descriptor.compute.module)!),
    createCommandEncoder() {
      const encoder = real.createCommandEncoder();
      return overriding(encoder, { beginComputePass: () => listing(encoder.beginComputePass(), []) });
    },
  });

  return {
    device,
    async trace(jobs, run = false) {
      const found: Omit<Traced, 'iterations'>[] = [];
      const encoder = real.createCommandEncoder();
      encoder.clearBuffer(counters);
      const pass = listing(encoder.beginComputePass(), found);
      for (const job of jobs) job.encode(pass);
      pass.end();
      if (!run) return found.map((dispatch) => ({ ...dispatch, iterations: 0 }));
      const copy = real.createBuffer({ size: counters.size, usage: MAP_READ | COPY_DST });
      encoder.copyBufferToBuffer(counters, 0, copy, 0, counters.size);
      real.queue.submit([encoder.finish()]);
      await copy.mapAsync(MAP_READ);
      const words = new Uint32Array(copy.getMappedRange().slice(0));
      copy.destroy();
      return found.map((dispatch, k) => ({ ...dispatch, iterations: words[((k % SLOTS) * SLOT_BYTES) / 4] }));
    },
  };
}
