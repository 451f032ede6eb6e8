// A program written against version 0.3.0, which uses each export and option that was new in it. It is frozen: never
// edit it to make a test pass. `expected.json` is what it gave then, to six digits. That version also stored
// `profile.json` (by `tune`), `program-1.txt` (by `rank23 reduce`) and `program-2.txt` (with `--basis`).
import * as r from 'rank23';
import { readScheme, verifyScheme, writeScheme } from 'rank23/schemes';

const { add, dot, gather, gradient, mul, sub, sum } = r;

const SCALAR = { layout: 'scalar' };
const VECTOR = { layout: 'vec3' };
const POINTS = [0, 0, 0, 2, 0.5, 0, 1, 3, -1, -2, 1, 4];

const listed = (record) => Object.fromEntries(Object.entries(record).map(([name, values]) => [name, [...values]]));

const withinElements = r.formula({ v: 'vector', s: 'scalar' }, ({ v, s }) => {
  const energy = mul(dot(v, v), r.entry(v, 0));
  const oscillator = r.fold(5, { x: v, p: mul(s, v) }, ({ x, p }) => ({ x: add(x, mul(0.25, p)), p: sub(p, x) }));
  const term = (k) => r.sin(mul(s, r.f32(k)));
  return {
    converted: add(r.floor(v), r.f32(r.i32(v)), r.f32(r.u32(v))),
    angles: r.vector(r.acos(mul(0.5, s)), r.atan2(s, -1), 0),
    hessian: r.jacobian(gradient(energy, v), v),
    stopped: gradient(dot(v, r.stopGradient(v)), v),
    ...oscillator,
    loops: r.vector(sum([1, 6], term), r.minimum(6, term), r.maximum(6, term)),
    lowest: r.argmin(6, term).index,
    highest: r.argmax(6, term).value,
  };
});

const acrossElements = r.formula({ X: 'vector', cell: 'scalar' }, ({ X, cell }) => ({
  centred: sub(X, r.div(sum(X), X.count)),
  pairs: sum(X, { length: 2 }),
  cells: sum(X, { by: cell, count: 3 }),
  corner: r.minimum(X),
  furthest: gather(X, r.argmax(dot(X, X)).index),
}));

async function jobs(ctx) {
  const X = ctx.upload(POINTS, VECTOR);
  const springs = ctx.upload(Uint32Array.of(0, 1, 2, 3, 1, 2, 3, 0), { layout: 'xyzw' });
  const [a, b] = [0, 4].map((offset) => springs.part({ layout: 'scalar', offset, stride: 8 }));
  const stiffness = r.parameter(3);
  const energy = sum(mul(0.5, stiffness, r.pow(sub(r.length(sub(gather(X, a), gather(X, b))), 1), 2)));
  const force = gradient(energy, X);
  const outs = {
    force: ctx.allocate(4, VECTOR),
    curvature: ctx.allocate(4, VECTOR),
    energy: ctx.allocate(1, SCALAR),
    byStiffness: ctx.allocate(1, SCALAR),
  };
  const curvature = gradient(sum(dot(force, r.stopGradient(X))), X);
  (await ctx.prepare({ force, curvature, energy, byStiffness: gradient(energy, stiffness) }, outs)).run();

  const live = ctx.allocate(1, VECTOR);
  (await ctx.prepare(r.maximum(X), live, { count: ctx.upload(Uint32Array.of(3), SCALAR) })).run();
  (await ctx.prepare(add(gather(X, [0, 3, 1]), 10), r.scatter(X, [3, 0, 3]))).run();
  const heights = X.part({ layout: 'scalar', offset: 4, count: 3 });
  const found = {};
  for (const [name, batch] of Object.entries({ ...outs, live, X, heights })) found[name] = await batch.read();
  return listed(found);
}

async function schemes(device, texts) {
  const found = [];
  for (const text of texts) {
    const scheme = readScheme(text);
    const { valid, rank, additions, conversions } = verifyScheme(scheme);
    const ctx = await r.createContext({ device, algorithm: scheme, guard: false });
    const product = [
      ...(await ctx.multiply(Int32Array.of(3, 1, -4, 1, 5, -9, 2, 6, 5), [2, 7, 1, -8, 2, 8, 1, 8, -2])),
    ];
    found.push({ valid, rank, additions, conversions, whole: writeScheme(scheme) === text, product });
    ctx.destroy();
  }
  return found;
}

/** `texts` are the contents of the two programs. */
export async function main(device, profile, texts) {
  const ctx = await r.createContext({ device, profile });
  const [element, batch] = [
    { v: [1.5, -0.25, 2], s: 0.75 },
    { X: POINTS, cell: Uint32Array.of(2, 0, 2, 7) },
  ];
  const found = {
    tuning: ctx.tuning,
    onCpu: listed({ ...r.computeCpu(withinElements, element), ...r.computeCpu(acrossElements, batch) }),
    onGpu: listed({ ...(await ctx.compute(withinElements, element)), ...(await ctx.compute(acrossElements, batch)) }),
    jobs: await jobs(ctx),
    schemes: await schemes(device, texts),
  };
  ctx.destroy();
  return found;
}
