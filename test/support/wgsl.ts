import { assert } from 'chai';

/** The declarations of what a shader's writable bindings hold, with the members of any struct. */
export function writableTypes(code) {
  const items = [...code.matchAll(/read_write> \w+: array<(.*)>;/g)].map(([, item]) => item);
  assert.isNotEmpty(items);
  return items.map((item) => item + (code.match(new RegExp(`struct ${item} \\{[^}]*`)) ?? '')).join('\n');
}

const SIZES = { scalar: [], vector: [3], quaternion: [4], matrix: [3, 3], transform: [4, 4] };

/** Every way to index a value of these sizes, in the order of memory. */
const subscripts = ([outer, ...inner]) =>
  outer ? Array.from({ length: outer }, (_, k) => subscripts(inner).map((rest) => `[${k}]${rest}`)).flat() : [''];

/** Runs `main` of a shader whose bindings are `buffers`, in order. */
export async function dispatch(device, code, buffers, workgroups) {
  const pipeline = await device.createComputePipelineAsync({
    layout: 'auto',
    compute: { module: device.createShaderModule({ code }), entryPoint: 'main' },
  });
  const entries = buffers.map((buffer, binding) => ({ binding, resource: { buffer } }));
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
  pass.dispatchWorkgroups(workgroups);
  pass.end();
  device.queue.submit([encoder.finish()]);
}

/**
 * A shader that calls the function `f` in `source`, which gives a struct. Binding 0 holds the inputs of each
 * element side by side, and binding 1 its results. `shapes` names both, and `parts` is 2 for complex inputs.
 */
export function callerOf(source, shapes, scalarType, parts) {
  const types = [...source.match(/fn f\((.*)\) ->/)[1].matchAll(/\w+: (.*?)(?=, \w+:|$)/g)].map(([, type]) => type);
  const places = (shape, isPair) => subscripts([...SIZES[shape], ...(isPair ? [2] : [])]);
  const inputs = Object.values(shapes.inputs).flatMap((shape, k) =>
    places(shape, parts === 2).map((at) => `p${k}${at}`),
  );
  const results = Object.entries(shapes.results).flatMap(([name, shape]) => {
    const type = source.match(new RegExp(`struct [^]*?  ${name}: (.*),`))[1];
    const isPair = type.includes('vec2f');
    return places(shape, isPair).flatMap((at) => [
      `${scalarType}(r.${name}${at})`,
      ...(parts === 2 && !isPair ? ['0f'] : []),
    ]);
  });
  return `${source}
    @group(0) @binding(0) var<storage> given: array<array<${scalarType}, ${inputs.length}>>;
    @group(0) @binding(1) var<storage, read_write> found: array<array<${scalarType}, ${results.length}>>;
    @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) {
      ${types.map((type, k) => `var p${k}: ${type};`).join(' ')}
      let all = given[id.x];
      ${inputs.map((place, k) => `${place} = all[${k}];`).join(' ')}
      let r = f(${types.map((_, k) => `p${k}`)});
      found[id.x] = array(${results});
    }`;
}
