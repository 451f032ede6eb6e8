// A stand-in for a GPUDevice, on which clang compiles each compute shader with the given flags. Metal's compiler is
// built on clang and is asked for fast math, so this shows what such a compiler may do to a job. It validates nothing.
import { Compiler, runProgram } from './compiler.js';

/** WebGPU's default limits. */
const LIMITS = {
  maxBufferSize: 2 ** 28,
  maxStorageBufferBindingSize: 2 ** 27,
  maxUniformBufferBindingSize: 2 ** 16,
  maxStorageBuffersPerShaderStage: 8,
  maxComputeInvocationsPerWorkgroup: 256,
  maxComputeWorkgroupSizeX: 256,
  maxComputeWorkgroupStorageSize: 2 ** 14,
  maxComputeWorkgroupsPerDimension: 65_535,
  minStorageBufferOffsetAlignment: 256,
  minUniformBufferOffsetAlignment: 256,
};

class HostBuffer {
  mapState = 'unmapped';

  constructor({ size, usage, label = '' }) {
    Object.assign(this, { size, usage, label, bytes: new Uint8Array(size) });
  }
  async mapAsync() {
    this.mapState = 'mapped';
  }
  getMappedRange(offset = 0, size = this.size - offset) {
    return this.bytes.buffer.slice(offset, offset + size);
  }
  unmap() {
    this.mapState = 'unmapped';
  }
  destroy() {}
}

function dispatch({ program }, { layout, entries }, dynamicOffsets, workgroups) {
  const offsets = [...dynamicOffsets];
  const kinds = new Map(layout.entries.map(({ binding, buffer }) => [binding, buffer]));
  const bindings = [];
  for (const { binding, resource } of entries) {
    const { buffer, offset = 0, size = buffer.size - offset } = resource;
    const start = offset + (kinds.get(binding).hasDynamicOffset ? offsets.shift() : 0);
    bindings[binding] = buffer.bytes.subarray(start, start + size);
  }
  runProgram(program, workgroups, bindings).forEach((bytes, k) => {
    if (kinds.get(k).type === 'storage') bindings[k].set(bytes);
  });
}

/** A command buffer is a list of functions. */
function createCommandEncoder() {
  const commands = [];
  return {
    beginComputePass() {
      let [pipeline, group, offsets] = [];
      return {
        setPipeline: (given) => (pipeline = given),
        setBindGroup: (_, given, dynamicOffsets = []) => ([group, offsets] = [given, dynamicOffsets]),
        dispatchWorkgroups: (count) => commands.push(dispatch.bind(undefined, pipeline, group, offsets, count)),
        end() {},
      };
    },
    copyBufferToBuffer: (source, from, target, to, size) =>
      commands.push(() => target.bytes.set(source.bytes.subarray(from, from + size), to)),
    clearBuffer: (buffer, offset = 0, size = buffer.size - offset) =>
      commands.push(() => buffer.bytes.fill(0, offset, offset + size)),
    finish: () => commands,
  };
}

const queue = {
  writeBuffer: (buffer, offset, data) =>
    buffer.bytes.set(
      ArrayBuffer.isView(data) ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength) : new Uint8Array(data),
      offset,
    ),
  submit: (buffers) => buffers.flat().forEach((command) => command()),
  async onSubmittedWorkDone() {},
};

const pipelineOf = (program, { layout }) => ({ program, getBindGroupLayout: (k) => layout.bindGroupLayouts[k] });
const asGiven = (descriptor) => descriptor;

/** It throws if clang is missing. `destroy` removes the compiled programs. */
export function createClangDevice(flags) {
  const compiler = new Compiler(flags);
  return {
    adapterInfo: { vendor: 'clang', description: flags.join(' ') },
    limits: { ...LIMITS },
    features: new Set(),
    lost: new Promise(() => {}),
    queue,
    createBuffer: (descriptor) => new HostBuffer(descriptor),
    createShaderModule: asGiven,
    createBindGroupLayout: asGiven,
    createPipelineLayout: asGiven,
    createBindGroup: asGiven,
    createComputePipeline: (descriptor) => pipelineOf(compiler.compileSync(descriptor.compute.module.code), descriptor),
    createComputePipelineAsync: async (descriptor) =>
      pipelineOf(await compiler.compile(descriptor.compute.module.code), descriptor),
    createCommandEncoder,
    pushErrorScope() {},
    popErrorScope: async () => null,
    destroy: () => compiler.destroy(),
  };
}
