// Random formulas over random layouts, offsets, strides, counts and variants, against the tests' own
// arithmetic. The data is small integers, so the whole output buffer must match exactly.
import { assert } from 'chai';
import { add, copy, determinant, gather, identity, mul, parameter, scale, sub, transpose } from 'rank23';
import {
  apply,
  determinantOf,
  IDENTITY,
  LAYOUTS,
  product,
  seeded,
  smallIntegers,
  transposed,
} from '../../support/reference.js';
import { writableTypes } from '../../support/wgsl.js';
import { bufferOf, bytesOf, same } from '../harness.js';

const FULL = ['packed', 'padded', 'row-major', 'mat4', 'planar'];
const READ = {
  matrix: [...FULL, 'diagonal', 'symmetric'],
  vector: ['vec3', 'vec3-padded'],
  scalar: ['scalar'],
};
const WRITTEN = { ...READ, matrix: [...FULL, 'symmetric'] };

async function checkSeed(t, seed) {
  const random = seeded(Math.imul(seed, 2654435761));
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const variant = { access: pick(['direct', 'direct', 'tiled']), workgroupSize: pick([32, 64, 128]) };
  const ctx = await t.context({ ...pick([{}, { guard: false }, { algorithm: 'direct' }]), variant });
  const [type, Type] = pick([
    ['f32', Float32Array],
    ['f32', Float32Array],
    ['i32', Int32Array],
    ['u32', Uint32Array],
  ]);
  const count = pick([1, 2, 31, 64, 129, 300]);

  // Operands take turns in three buffers, so some share one, and some share the output's.
  const arenas = [0, 1, 2].map((k) => {
    const data = smallIntegers(120_000, seed + k, Int32Array, 2);
    return { data, buffer: bufferOf(ctx.device, Type.from(data)), used: 0 };
  });
  function place(layout, elements) {
    const arena = pick(arenas);
    const { size, at } = LAYOUTS[layout];
    const planar = layout === 'planar';
    const stride = (planar ? 1 : size) + pick([0, 0, 0, 1, 4, 7]);
    const spacing = planar ? elements * stride + pick([0, 5]) : 1;
    const align = pick([1, 4, 64, stride]);
    const offset = Math.ceil((arena.used + pick([0, 0, 9])) / align) * align;
    arena.used = offset + (planar ? 9 * spacing : elements * stride);
    const batch = ctx.wrap(arena.buffer, {
      layout,
      type,
      count: elements,
      offset: 4 * offset,
      stride: 4 * stride,
      ...(planar && { planeStride: 4 * spacing }),
    });
    const address = (i, position) => offset + i * stride + position * spacing;
    return {
      arena,
      batch,
      layout,
      address,
      value: (i) => at.map((k) => (k === null ? 0 : arena.data[address(i, k)])),
    };
  }

  const inStep = [];
  function leaf(shape) {
    const layout = pick(READ[shape]);
    const kind = pick(['elementwise', 'elementwise', 'elementwise', 'broadcast', 'gather']);
    const operand = place(layout, { elementwise: count, broadcast: 1, gather: 5 }[kind]);
    if (kind === 'elementwise') inStep.push(operand);
    if (kind !== 'gather') return [operand.batch, (i) => operand.value(kind === 'elementwise' ? i : 0)];
    return [gather(operand.batch, indices.batch), (i) => operand.value(indices.values[i])];
  }
  const indices = { values: Uint32Array.from({ length: count }, () => random() * 5) };
  indices.batch = ctx.upload(indices.values, { layout: 'scalar' });

  /** An expression, and its value for element i. */
  function build(shape, depth) {
    if (!depth) return leaf(shape);
    const combine = (shapes, make, evaluate) => () => {
      const parts = shapes.map((ofOperand) => build(ofOperand, pick([0, depth - 1])));
      return [make(...parts.map(([node]) => node)), (i) => evaluate(...parts.map(([, value]) => value(i)))];
    };
    const entrywise = (operate) => (x, y) => x.map((value, k) => operate(value, y[k]));
    const common = [
      combine(
        [shape, shape],
        add,
        entrywise((x, y) => x + y),
      ),
      combine(
        [shape, shape],
        sub,
        entrywise((x, y) => x - y),
      ),
      combine(
        [shape],
        (x) => scale(-2, x),
        (x) => x.map((value) => -2 * value),
      ),
      combine(
        [shape],
        (x) => scale(parameter(3), x),
        (x) => x.map((value) => 3 * value),
      ),
      combine(['scalar', shape], scale, ([factor], x) => x.map((value) => factor * value)),
    ];
    const byShape = {
      matrix: [
        combine(['matrix', 'matrix'], mul, product),
        combine(
          ['matrix', 'matrix'],
          (x, y) => mul(x, y, transpose(y)),
          (x, y) => product(product(x, y), transposed(y)),
        ),
        combine(['matrix'], transpose, transposed),
        combine(
          ['matrix'],
          (x) => sub(identity, x),
          (x) => x.map((value, k) => IDENTITY[k] - value),
        ),
      ],
      vector: [
        combine(['matrix', 'vector'], mul, apply),
        combine(['matrix', 'matrix', 'vector'], mul, (x, y, v) => apply(x, apply(y, v))),
      ],
      scalar: [combine(['matrix'], determinant, (x) => [determinantOf(x)])],
    };
    return pick(pick([common, byShape[shape], byShape[shape]]))();
  }

  const shape = pick(['matrix', 'matrix', 'vector', 'scalar']);
  const [expression, value] = build(shape, 2);
  const results = Array.from({ length: count }, (_, i) => value(i));
  // Past this, f32 is not exact in the scheme's sums.
  if (results.flat().some((entry) => Math.abs(entry) > 1e5)) return 0;
  const inPlace = random() < 0.3 && inStep.find(({ layout }) => WRITTEN[shape].includes(layout));
  const out = inPlace || place(pick(WRITTEN[shape]), count);
  const job = await ctx.prepare(copy(expression), out.batch);
  assert.notMatch(writableTypes(job.wgsl), /mat\dx3/);
  job.run();
  // Backwards, because a symmetric output stores the upper triangle.
  results.forEach((entries, i) =>
    [...LAYOUTS[out.layout].at.entries()]
      .toReversed()
      .forEach(([k, position]) => (out.arena.data[out.address(i, position)] = entries[k])),
  );
  for (const { data, buffer } of arenas) {
    same(new Type(await bytesOf(ctx.device, buffer)), Type.from(data), `seed ${seed}`);
    buffer.destroy();
  }
  ctx.destroy();
  return 1;
}

export default Object.fromEntries(
  [0, 40, 80].map((first) => [
    `random formulas, seeds ${first + 1} to ${first + 40}`,
    async (t) => {
      let checked = 0;
      for (let seed = first + 1; seed <= first + 40; seed++) checked += await checkSeed(t, seed);
      if (checked < 34) throw new Error(`Only ${checked} formulas were small enough to check.`);
    },
  ]),
);
