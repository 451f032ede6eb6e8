// A program written against version 0.2.0, which uses each of its exports and options. It is frozen: never edit it
// to make a test pass. `expected.json` is what it gave then, to six digits. That version also stored `profile.json`
// (by `tune`), `program-1.txt` (by `rank23 reduce`), `program-2.txt` (with `--basis`) and `report.txt` (with `--json`).
import * as r from 'rank23';
import { matmul, prepareMatmul } from 'rank23/large';
import { field } from 'rank23/reflect';
import { readScheme, reduceScheme, verifyScheme, writeScheme } from 'rank23/schemes';

const { add, mul, sub } = r;

const numbers = (length, Type = Float32Array) => Type.from({ length }, (_, k) => ((k * k + 3 * k) % 7) - 2);
const listed = (record) => Object.fromEntries(Object.entries(record).map(([name, values]) => [name, [...values]]));

const SHAPES = { A: 'matrix', v: 'vector', w: 'vector', s: 'scalar', q: 'quaternion', T: 'transform' };
const INPUTS = {
  A: [2, 1, 0, -1, 3, 1, 1, 0, -2],
  v: [0.25, -0.5, 0.125],
  w: [3, 1, 2],
  s: 1.5,
  q: [0.5, -0.5, 0.5, 0.5],
  T: [0, 1, 0, 0, -2, 0, 0, 0, 0, 0, 1, 0, 4, 5, 6, 1],
};

/** Every word of a formula. Factors whose signs are a matter of choice are multiplied together again. */
const words = r.formula(SHAPES, ({ A, v, w, s, q, T }) => {
  const [{ U, S, V }, { R, P }, { values, vectors }] = [r.svd(A), r.polar(A), r.eigen(A)];
  const flat = r.outer(v, w);
  const energy = r.dot(mul(A, v), mul(A, v));
  return {
    built: add(r.matrix(v, w, r.vector(1, s, 2)), r.diagonal(w), r.identity),
    parts: r.vector(r.entry(A, 0, 1), r.entry(r.column(A, 2), 2), r.trace(A)),
    turned: sub(r.transpose(A), r.scale(2, r.adjoint(r.copy(A)))),
    products: mul(2, flat, A, r.cross(v, w), s),
    lengths: mul(r.length(w), r.normalize(v), r.dot(A, A)),
    divided: add(r.div(w, s), r.remainder(w, 2), r.abs(v)),
    powers: add(r.sqrt(w), r.log(w), r.exp(v), r.pow(w, s), r.pow(v, 2)),
    waves: add(r.sin(v), r.cos(w)),
    bounded: add(r.min(v, 0), r.max(v, w), r.clamp(w, s, 2.5)),
    chosen: r.select(r.mix(v, w, 0.25), w, r.less(v, 0)),
    S,
    nonNegative: r.svd(A, { nonNegative: true }).S,
    svd: mul(U, r.diagonal(S), r.transpose(V)),
    R,
    P,
    values,
    eigen: mul(vectors, r.diagonal(values), r.transpose(vectors)),
    inverse: r.inverse(A),
    singular: add(r.inverse(flat, { singular: r.identity }), r.solve(flat, A, { singular: 7 })),
    solve: r.solve(A, w),
    cofactor: mul(r.determinant(A), r.cofactor(A)),
    rotation: mul(r.rotation(v), r.rotation(q)),
    quaternion: mul(r.quaternion(v), r.inverse(q), r.quaternion(r.rotation(v)), r.quaternion(0, 0, 1, 0)),
    rotationVector: add(r.rotationVector(q), r.rotationVector(r.rotation(v))),
    transform: add(mul(s, r.inverse(T)), mul(T, r.transform(A, w), A)),
    point: add(mul(T, v), mul(r.linear(T), r.translation(T))),
    gradient: r.gradient(r.dot(S, S), A),
    hessian: r.gradient(r.dot(r.gradient(energy, v), w), v),
    one: 1,
  };
});

const step = r.formula({ T: 'matrix', F: 'matrix' }, ({ T, F }) => ({ F: mul(T, F), J: r.determinant(F) }));

async function arrays(ctx) {
  const a = numbers(36);
  const found = {};
  const options = { layout: { F: 'padded' }, type: { T: 'f32' }, outLayout: { F: 'row-major' }, outType: 'f32' };
  const inputs = { T: r.parameter({ elements: INPUTS.A }), F: a };
  const out = { J: new Float32Array(3) };
  const { signal } = new AbortController();
  const onProgress = (done, total) => (found.progress = [done, total]);
  found.compute = listed(await ctx.compute(step, inputs, { ...options, out, signal, onProgress }));
  found.computeCpu = listed(r.computeCpu(step, inputs, options));
  found.doubles = r.computeCpu(step, { T: INPUTS.A, F: numbers(9, Float64Array) }).J.constructor.name;
  found.inputs = step.inputs;
  const rows = { layout: 'affine-rows', out: new Float32Array(36), signal };
  found.multiply = [...(await ctx.multiply(a, a.subarray(0, 12), rows))];
  found.multiplyCpu = [...r.multiplyCpu([{ elements: INPUTS.T }], [INPUTS.T, INPUTS.T], { layout: 'affine' })];
  return found;
}

async function jobs(ctx) {
  const { device } = ctx;
  const found = {};
  const run = async (name, work, out, options) => {
    const job = await ctx.prepare(work, out, options);
    job.run();
    found[name] = [...(await out.read())];
    job.destroy();
  };

  const source = 'struct State { F: mat3x3f, spin: vec4f } struct Particle { x: vec4f, state: State }';
  const { buffer } = ctx.upload(numbers(40), { layout: 'scalar', usage: 0x100, label: 'particles' });
  const [F, x, mass] = ['state.F', 'x.xyz', 'x.w'].map((path) => ctx.wrap(buffer, field(source, 'Particle', path)));
  found.field = field(source, 'Particle', 'state.spin', { layout: 'quaternion' });
  found.batch = [F.count, F.layout, F.offset, F.stride, F.shape, F.buffer.label];
  const [wind, view] = [r.parameter([1, 2, 3]), r.parameter(INPUTS.T, { layout: 'affine' })];
  const job = await ctx.prepare(
    { ...step({ T: F, F }), x: add(mul(view, x), mul(mass, wind)) },
    { F, x },
    { count: ctx.upload([1], { layout: 'scalar', type: 'u32' }) },
  );
  wind.value = [3, 2, 1];
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  job.encode(pass);
  pass.end();
  device.queue.submit([encoder.finish()]);
  found.record = [...(await ctx.wrap(buffer, { layout: 'scalar' }).read())];
  found.wgsl = job.wgsl.includes('@compute');

  const T = ctx.upload(numbers(48), { layout: 'affine-rows' });
  const transforms = (count) => ctx.allocate(count, { layout: 'affine' });
  const joint = ctx.upload(Uint8Array.of(3, 200, 0), { layout: 'scalar', type: r.uint8 });
  const weight = ctx.upload(Uint8Array.of(255, 255, 51), { layout: 'scalar', type: r.unorm8 });
  const next = r.gather(T, r.remainder(add(r.elementIndex, 1), 2));
  await run('gather', add(mul(weight, r.gather(T, joint, { otherwise: 0 })), next), transforms(3));
  await run('scan', r.scan(T, { side: 'right' }), transforms(4));
  await run('total', r.total(T, { side: 'left', length: 2 }), transforms(2));
  await run('hierarchy', r.hierarchy(T, Int32Array.of(1, -1)), transforms(4));

  const sizes = { packed: 9, padded: 12, 'row-major': 9, mat4: 16, diagonal: 3, symmetric: 6, quaternion: 4 };
  Object.assign(sizes, { 'quaternion-wxyz': 4, vec3: 3, 'vec3-padded': 4, point: 2, xyzw: 4, wxyz: 4 });
  for (const [layout, size] of Object.entries(sizes)) {
    const same = r.formula({ x: ctx.allocate(1, { layout }).shape }, (given) => given.x);
    found[layout] = [...r.computeCpu(same, { x: numbers(size) }, { layout: { x: layout } })];
  }
  const planes = ctx.wrap(ctx.allocate(4).buffer, { layout: 'planar', count: 2, offset: 4, planeStride: 12 });
  planes.write(numbers(18));
  await run('planar', planes, ctx.allocate(2));

  const { half, uint16, unorm8, unorm16, snorm8, snorm16 } = r;
  for (const [name, type] of Object.entries({ half, uint16, unorm8, unorm16, snorm8, snorm16 })) {
    const values = name === 'uint16' ? [0, 1, 65535] : [0, 1, name.startsWith('unorm') ? 0.2 : -1];
    found[name] = [...(await ctx.upload(values, { layout: 'vec3', type }).read())];
  }
  const z = ctx.upload([3, 4], { layout: 'scalar', type: r.complex });
  await run('complex', r.div(mul(z, z), r.abs(z)), z);
  return found;
}

async function large(ctx, scheme) {
  const [a, b] = [numbers(12), numbers(20)];
  const [A, B, C] = [a, b, numbers(15)].map((values) => ctx.upload(values, { layout: 'scalar' }));
  const job = await prepareMatmul(ctx, A, B.buffer, C, { m: 3, k: 4, n: 5, levels: 1, scheme });
  job.run();
  return {
    levels: job.levels,
    job: [...(await C.read())],
    matmul: [...(await matmul(ctx, a, b, { m: 3, k: 4, n: 5 }))],
  };
}

function shaders() {
  const heading = (code, name) => code.match(new RegExp(`fn ${name}\\(.*`))[0];
  const mixed = r.formula(SHAPES, ({ A, v }) => mul(A, v));
  const kernel = { algorithm: 'direct', layout: 'affine', type: 'f32', access: 'direct', workgroupSize: 32 };
  return {
    record: heading(r.generateFunction({ formula: step, name: 'next', algorithm: 'rank23', guard: false }), 'next'),
    shapes: heading(r.generateFunction({ formula: mixed, name: 'each', type: { s: 'u32' } }), 'each'),
    complex: heading(r.generateFunction({ formula: step, name: 'turn', type: r.complex }), 'turn'),
    integers: heading(r.generateFunction({ name: 'whole', type: 'i32' }), 'whole'),
    kernel: r.generateShader(kernel).match(/@binding\(\d\) var<[^>]*>|@workgroup_size\(\d+\)|fn main/g),
  };
}

async function schemes(device, texts) {
  const found = [];
  for (const text of texts) {
    const scheme = readScheme(text);
    const { valid, dimensions, rank, additions, negations, scalings, conversions, stability } = verifyScheme(scheme);
    const ctx = await r.createContext({ device, algorithm: scheme, guard: false });
    found.push({
      report: { valid, dimensions, rank, additions, negations, scalings, conversions, stability },
      whole: writeScheme(scheme) === (text.startsWith('{') ? JSON.parse(text).program : text),
      product: [...(await ctx.multiply(numbers(9, Int32Array), INPUTS.A))],
    });
    ctx.destroy();
  }
  const sides = new Set();
  const onProgress = ({ side }) => sides.add(side);
  const { valid, rank } = reduceScheme(readScheme(texts[0]), {
    method: 'vanilla',
    basis: false,
    seconds: 60,
    onProgress,
  });
  return { found, reduced: { valid, rank, sides: [...sides].toSorted() } };
}

/** `texts` are the contents of the two programs and of the report. */
export async function main(gpu, device, profile, texts) {
  const ctx = await r.createContext({ device, profile });
  const own = await r.createContext({ gpu, algorithm: 'direct', variant: { access: 'tiled', workgroupSize: 64 } });
  const codeOf = (error) => error instanceof r.Rank23Error && error instanceof Error && error.code;
  const found = {
    tuning: [ctx.tuning, own.tuning],
    adapter: [typeof ctx.adapter.name, typeof ctx.adapter.software],
    words: listed(r.computeCpu(words, INPUTS)),
    arrays: await arrays(ctx),
    jobs: await jobs(ctx),
    large: await large(ctx, readScheme(texts[1])),
    shaders: shaders(),
    schemes: await schemes(device, texts),
    errors: [
      await ctx.prepare(r.identity, ctx.allocate(1, { layout: 'vec3' })).catch(codeOf),
      await ctx.compute(step, { T: INPUTS.A, F: [1, 2] }).catch(codeOf),
      await ctx.tune({ layout: 'none' }).catch(codeOf),
    ],
  };
  for (const made of [own, ctx]) made.destroy();
  return found;
}
