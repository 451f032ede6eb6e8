// Random formulas, with every function outermost in turn, as a job, over arrays, on the CPU and in a shader of our own.
import { assert } from 'chai';
import { computeCpu, formula, generateFunction, half } from 'rank23';
import { FIELDS } from '../../support/fields.js';
import { seeded } from '../../support/reference.js';
import { INPUTS, randomFormula, randomInputs, stored, functionCount } from '../../support/vocabulary.js';
import { callerOf, dispatch } from '../../support/wgsl.js';
import { bufferOf, bytesOf } from '../harness.js';

const COUNT = 24;
const LAYOUTS = { scalar: 'scalar', vector: 'vec3', matrix: 'packed', quaternion: 'xyzw', transform: 'affine' };
const mapValues = (record, map) =>
  Object.fromEntries(Object.entries(record).map(([name, value]) => [name, map(value, name)]));
const largest = (values) => Math.max(...values.map(Math.abs));

/** The true values, and how far rounding of size `unit` in every function can move them. */
function expectation(tree, inputs, random, unit, coarse) {
  const exact = stored(tree.evaluate(inputs));
  const disturb = (entries, coarseness) => {
    const size = unit * (coarse ? coarseness : 1) * (1 + largest(entries.flat()));
    const shake = (x) => (Array.isArray(x) ? x.map(shake) : x + size * (2 * random() - 1));
    return entries.map(shake);
  };
  const moves = Array.from({ length: unit ? 8 : 0 }, () =>
    stored(tree.evaluate(inputs, disturb)).map((x, k) => x - exact[k]),
  );
  return { exact, slack: 8 * largest([0, ...moves.flat()]) };
}

async function checkSeed(t, f, seed, tops, type = f.type) {
  const random = seeded(Math.imul(seed, 2654435761));
  const ctx = await t.context([{}, { guard: false }, { algorithm: 'direct' }][seed % 3]);
  const trees = Object.fromEntries(tops.map((top) => [`function${top}`, randomFormula(f, random, top)]));
  const all = formula(INPUTS, (inputs) => mapValues(trees, (tree) => tree.build(inputs)));
  const drawn = type === half ? { ...f, draw: () => Math.round(f.draw(random) * 512) / 512 } : f;
  const elements = Array.from({ length: COUNT }, () => randomInputs(drawn, random));
  const arrays = mapValues(INPUTS, (_, name) => f.Type.from(elements.flatMap((inputs) => stored(inputs[name]))));
  const isFloat = f.Type === Float32Array;
  const slacks = [];
  const check = (place, found, unit) => {
    for (const [name, tree] of Object.entries(trees)) {
      elements.forEach((inputs, i) => {
        const { exact, slack } = expectation(tree, inputs, random, isFloat ? unit : 0, unit > 1e-10);
        slacks.push(slack / (1 + largest(exact)));
        const entries = found(name, i, exact.length);
        exact.forEach((value, k) =>
          assert.closeTo(entries[k], value, slack, `${place}, seed ${seed}, ${name}, element ${i}`),
        );
      });
    }
  };
  const inArrays = (results) => (name, i, size) => results[name].subarray(i * size, (i + 1) * size);
  const options = { type, outType: f.type };

  const doubles = isFloat && type !== half;
  const onCpu = computeCpu(all, doubles ? mapValues(arrays, (values) => Float64Array.from(values)) : arrays, options);
  check('computeCpu', inArrays(onCpu), doubles ? 1e-14 : 1e-6);
  check('compute', inArrays(await ctx.compute(all, arrays, options)), 1e-6);

  // The results share a buffer, to stay within the limit on bindings.
  const batches = mapValues(arrays, (values, name) => ctx.upload(values, { layout: LAYOUTS[INPUTS[name]], type }));
  const sizes = mapValues(trees, (tree) => stored(tree.evaluate(elements[0])).length);
  const stride = Object.values(sizes).reduce((x, y) => x + y);
  const offsets = mapValues(sizes, (_, name) =>
    Object.values(sizes)
      .slice(0, Object.keys(sizes).indexOf(name))
      .reduce((x, y) => x + y, 0),
  );
  const inRecords = async (buffer) => {
    const values = new f.Type(await bytesOf(ctx.device, buffer));
    return (name, i, size) => values.subarray(i * stride + offsets[name]).subarray(0, size);
  };
  const [forJob, forShader] = [0, 1].map(() => bufferOf(ctx.device, new f.Type(COUNT * stride)));
  const outs = mapValues(trees, ({ shape }, name) =>
    ctx.wrap(forJob, { layout: LAYOUTS[shape], type: f.type, offset: 4 * offsets[name], stride: 4 * stride }),
  );
  (await ctx.prepare(all(batches), outs)).run();
  check('a job', await inRecords(forJob), 1e-6);

  const source = generateFunction({ name: 'f', formula: all, type });
  const shapes = { inputs: INPUTS, results: mapValues(trees, ({ shape }) => shape) };
  const given = bufferOf(ctx.device, f.Type.from(elements.flatMap((inputs) => Object.values(inputs).flatMap(stored))));
  await dispatch(
    ctx.device,
    callerOf(source, shapes, isFloat ? 'f32' : f.name, f.name === 'complex' ? 2 : 1),
    [given, forShader],
    COUNT,
  );
  check('a function', await inRecords(forShader), 1e-6);
  assert.isBelow(slacks.toSorted((x, y) => x - y)[slacks.length >> 1], 1e-3, 'the usual tolerance is tight');
  ctx.destroy();
}

const WORDS_A_FORMULA = 5;

async function checkEveryFunction(t, f, firstSeed, type) {
  const tops = Array.from({ length: functionCount(f) }, (_, k) => k);
  for (let seed = firstSeed; tops.length; seed++) await checkSeed(t, f, seed, tops.splice(0, WORDS_A_FORMULA), type);
}

export default {
  ...Object.fromEntries(
    Object.values(FIELDS).map((f, k) => [`every function in ${f.name}`, (t) => checkEveryFunction(t, f, 100 * k + 1)]),
  ),
  'every function in halves': (t) => checkEveryFunction(t, FIELDS.f32, 501, half),
};
