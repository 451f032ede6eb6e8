// Runs WGSL that was written by hand, which is what the library has to stand beside.

export interface Handwritten {
  encode(pass: GPUComputePassEncoder): void;
}

export interface Source {
  /** The element type of each buffer. All but the last `outputs` (default 1) are read-only. */
  readonly bindings: Readonly<Record<string, string>>;
  readonly outputs?: number;
  readonly declarations?: string;
  /** The work of invocation `i`. */
  readonly body: string;
}

export const workgroupSizes = (device: GPUDevice): number[] =>
  [64, 128, 256].filter((size) => size <= device.limits.maxComputeInvocationsPerWorkgroup);

export async function compileByHand(
  device: GPUDevice,
  source: Source,
  buffers: readonly GPUBuffer[],
  count: number,
  size: number,
): Promise<Handwritten> {
  const names = Object.keys(source.bindings);
  const firstOutput = names.length - (source.outputs ?? 1);
  const code = `${source.declarations ?? ''}
    ${names.map((name, k) => `@group(0) @binding(${k}) var<storage, ${k < firstOutput ? 'read' : 'read_write'}> ${name}: array<${source.bindings[name]}>;`).join('\n')}
    @compute @workgroup_size(${size}) fn main(@builtin(global_invocation_id) id: vec3u) {
      let i = id.x;
      if (i >= arrayLength(&${names.at(-1)})) { return; }
      ${source.body}
    }`;
  const pipeline = await device.createComputePipelineAsync({
    layout: 'auto',
    compute: { module: device.createShaderModule({ code }) },
  });
  const entries = buffers.map((buffer, binding) => ({ binding, resource: { buffer } }));
  const group = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
  return {
    encode(pass) {
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, group);
      pass.dispatchWorkgroups(Math.ceil(count / size));
    },
  };
}

/** Between nine packed floats and a matrix, with one load or store each way. */
export const PACKED = `
  alias Packed = array<f32, 9>;
  fn load(m: Packed) -> mat3x3f { return mat3x3f(m[0], m[1], m[2], m[3], m[4], m[5], m[6], m[7], m[8]); }
  fn store(m: mat3x3f) -> Packed { return Packed(m[0].x, m[0].y, m[0].z, m[1].x, m[1].y, m[1].z, m[2].x, m[2].y, m[2].z); }`;

/** c = a + b, which is the memory floor, or c = a * b, which is WGSL's own product. */
export function pairwise(operator: '+' | '*', layout: 'packed' | 'padded'): Source {
  return layout === 'padded'
    ? { bindings: { a: 'mat3x3f', b: 'mat3x3f', c: 'mat3x3f' }, body: `c[i] = a[i] ${operator} b[i];` }
    : {
        bindings: { a: 'Packed', b: 'Packed', c: 'Packed' },
        declarations: PACKED,
        body: `c[i] = store(load(a[i]) ${operator} load(b[i]));`,
      };
}
