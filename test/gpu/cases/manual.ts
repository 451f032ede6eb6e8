import { assert } from 'chai';
import { copy } from 'rank23';
import { checkClose } from '../../../bench/errors.js';
import table3 from '../../fixtures/table3.txt?raw';
import { casesFor } from '../../support/docs.js';
import {
  determinantOf,
  pack,
  product,
  products,
  smallIntegers,
  transposed,
  TURN_Z,
  unpack,
} from '../../support/reference.js';
import { bufferOf, compute, same } from '../harness.js';

const [a, b] = [1, 2].map((seed) => smallIntegers(90, seed));
const counting = Float32Array.from({ length: 40 }, (_, k) => k);
const part = (from, length) => [0, 20].flatMap((start) => [...counting.subarray(start + from, start + from + length)]);

export default casesFor({
  async 'api.md#Arrays in, array out'(_ctx, run) {
    const shown = [];
    const { c, d } = await run({ a, b, signal: new AbortController().signal, show: (share) => shown.push(share) });
    for (const result of [c, d]) same(result, products(a, b, 'row-major'));
    assert.deepEqual(shown, [1]);
  },

  async 'api.md#Parts of a batch'(ctx, run) {
    const found = await run({ matrices: counting.subarray(0, 32), particles: bufferOf(ctx.device, counting) });
    same(await found.positions.read(), [12, 13, 14, 28, 29, 30]);
    for (const [k, corner] of found.corners.entries()) same(await corner.read(), [k, k + 1]);
    same(await found.allCorners.read(), [0, 1, 2, 3, 1, 2, 3, 4]);
    same(await found.starts.read(), [0, 3, 5]);
    same(await found.ends.read(), [3, 5, 9]);
    same(await found.mass.read(), part(3, 1));
  },

  'api.md#Jobs': async (_ctx, run) => same((await run({ a, b })).volumes, unpack(products(a, b)).map(determinantOf)),

  async 'api.md#Live counts'(ctx, run) {
    const [visibleList, drawArguments] = [
      [7, 2, 5],
      [36, 2, 0, 0],
    ].map((values) => bufferOf(ctx.device, Uint32Array.from(values)));
    const out = ctx.allocate(3);
    (await run({ visibleList, drawArguments, out, view: ctx.upload(pack([TURN_Z])), models: ctx.upload(a) })).job.run();
    same(await out.read(), pack([product(TURN_Z, unpack(a)[7]), product(TURN_Z, unpack(a)[2]), Array(9).fill(0)]));
  },

  async 'api.md#Reflection'(ctx, run) {
    const { F, R } = await run({ particles: bufferOf(ctx.device, counting) });
    same(await F.read(), part(8, 12));
    checkClose('R', await compute(ctx, copy(R), ctx.allocate(2)), pack(unpack(part(4, 4), 'quaternion')));
  },

  async 'api.md#WGSL only'({ device }, run) {
    const { kernel, snippet } = await run();
    assert.include(snippet, 'fn mul3(a: mat3x3f, b: mat3x3f) -> mat3x3f');
    assert.exists(
      await device.createComputePipelineAsync({
        layout: 'auto',
        compute: { module: device.createShaderModule({ code: kernel + snippet }) },
      }),
    );
  },

  async 'formulas.md#Three places'(ctx, run) {
    const out = ctx.allocate(10);
    const { job, streamed, onCpu, code } = await run({ values: a, batch: ctx.upload(a), out });
    job.run();
    const stresses = unpack(a).map((G) =>
      G.map((g, k) => 400 * (g + transposed(G)[k]) + (k % 4 ? 0 : 100 * (G[0] + G[4] + G[8]))),
    );
    for (const found of [await out.read(), streamed, onCpu]) same(found, pack(stresses));
    assert.include(code, 'fn stress(G: mat3x3f, mu: f32) -> mat3x3f');
  },

  async 'formulas.md#Over arrays'(_ctx, run) {
    const { F, J } = await run({ turn: pack([TURN_Z]), values: pack(unpack(a), 'padded') });
    same(
      F,
      pack(
        unpack(a).map((m) => product(TURN_Z, m)),
        'padded',
      ),
    );
    same(J, unpack(a).map(determinantOf));
  },

  async 'layouts.md#Fields of a struct'(ctx, run) {
    const { F, velocity } = await run({ particles: bufferOf(ctx.device, counting) });
    same(await F.read(), part(8, 12));
    same(await velocity.read(), part(4, 3));
  },

  async 'api.md#Tuning'(_ctx, run) {
    const items = new Map();
    const storage = { getItem: (key) => items.get(key) ?? null, setItem: (key, value) => items.set(key, value) };
    assert.equal((await run({ storage })).ctx.tuning.source, 'tune');
    assert.equal((await run({ storage })).ctx.tuning.source, 'profile');
  },

  async 'schemes.md#In code'(_ctx, run) {
    const found = await run({ text: table3 });
    assert.include(found, { valid: true, rank: 23, additions: 110, stability: 83 });
    assert.include(found.saved, '58 additions');
    same(await found.ctx.multiply(a, b), products(a, b));
  },
});
