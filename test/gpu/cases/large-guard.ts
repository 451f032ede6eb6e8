// The guard of a large product. Where it takes the direct product, the result has the bits of `levels: 0`.
import { assert } from 'chai';
import { createContext } from 'rank23';
import { matmul } from 'rank23/large';
import { readScheme } from 'rank23/schemes';
import { randomFloats } from '../../../bench/families.js';
import { largestError, STRASSEN } from '../../../bench/large.js';
import { drawProduct, entrywiseError, EVEN, normal, UNEVEN } from '../../support/large.js';
import { smallIntegers } from '../../support/reference.js';
import { same } from '../harness.js';

const SIZES = { m: 50, k: 333, n: 70 };

/** Its small base kernel compiles fastest. The first case runs the adapter's own. */
async function contextFor(t, vendor = 'another', options = {}) {
  const device = await t.device();
  Object.defineProperty(device, 'adapterInfo', { value: { vendor } });
  return createContext({ device, ...options });
}

/** The error with the scheme, in u of each entry's own terms, and whether the guard kept the scheme. */
async function judge(ctx, [a, b], options = {}, sizes = SIZES) {
  const direct = await matmul(ctx, a, b, { ...sizes, levels: 0 });
  const c = await matmul(ctx, a, b, { ...sizes, levels: 1, ...options });
  return { c, error: entrywiseError(a, b, c, sizes), kept: c.some((value, at) => !Object.is(value, direct[at])) };
}

/** For data that the balance makes even. Where the guard only just keeps the scheme, the limit is the direct product's own, k. */
const MOST_ERROR = 64;

export default {
  async 'the default keeps a product whose inner index has mixed units, and one that no balance suits'(t) {
    const ctx = await t.context();
    const n = 768;
    const sizes = { m: n, k: n, n };
    const [a, b] = [1, 2].map((seed) => randomFloats(n * n, seed));
    for (let at = 0; at < n; at++) {
      [a[at * n], a[at * n + 1]] = [a[at * n] * 1e4, a[at * n + 1] * 1e-4];
      [b[at], b[n + at]] = [b[at] * 1e-4, b[n + at] * 1e4];
    }
    const rows = [0, 1, 2, 400, n - 1];
    async function check(most) {
      for (const levels of [undefined, 1])
        assert.isAtMost(entrywiseError(a, b, await matmul(ctx, a, b, { ...sizes, levels }), sizes, rows), most);
    }
    await check(MOST_ERROR);
    // One row of A and one column of B that meet only in their smallest entries.
    for (let at = 2; at < n; at++) [a[400 * n + at], b[at * n + 5]] = at % 2 ? [1, 1e-7] : [1e-7, 1];
    [a[400 * n], a[400 * n + 1]] = [0, 0];
    await check(n);
  },

  async 'rows, columns and the inner index of any scales keep the scheme, and its accuracy'(t) {
    const ctx = await contextFor(t);
    let seed = 0;
    for (const [name, family] of Object.entries(EVEN)) {
      for (let which = 0; which < 8; which++) {
        const [rows, columns, units] = [12, 12, 15].map((orders, k) => ((which >> k) & 1) * orders);
        const { error, kept } = await judge(ctx, drawProduct(SIZES, family, { rows, columns, units }, ++seed));
        assert.isTrue(kept, `${name}, seed ${seed}`);
        assert.isAtMost(error, MOST_ERROR, `${name}, seed ${seed}`);
      }
    }
    const rectified = [(random) => Math.max(0, normal(random)), normal];
    const sizes = { m: 20, k: 3000, n: 20 };
    assert.isTrue((await judge(ctx, drawProduct(sizes, rectified, { units: 2 }, 1), {}, sizes)).kept);
  },

  async 'what no scaling evens takes the direct product, and the error stays small on the way there'(t) {
    const ctx = await contextFor(t);
    for (const [name, family] of Object.entries(UNEVEN)) {
      for (const orders of [0, 5]) {
        const data = drawProduct(SIZES, family, { rows: orders, columns: orders, units: orders }, 1);
        assert.isFalse((await judge(ctx, data)).kept, name);
      }
    }
    for (const scales of [{ terms: 8 }, { rows: 30 }, { columns: 30 }])
      assert.isFalse((await judge(ctx, drawProduct(SIZES, EVEN.uniform, scales, 1))).kept, JSON.stringify(scales));

    const verdicts = new Set();
    for (let step = 0; step < 12; step += 2) {
      const small = 2 ** -step;
      const opposed = [0, 1].map((side) => (random, _, at) => normal(random) * (at < 0.5 === !side ? 1 : small));
      const crossed = [0, 1].map(
        (side) => (random, line, at) => normal(random) * (at < 0.5 === (line < 0.5 === !side) ? 1 : small),
      );
      for (const [family, terms] of [
        [opposed, 0],
        [crossed, 0],
        [EVEN.normal, step / 2],
      ]) {
        const { error, kept } = await judge(
          ctx,
          drawProduct(SIZES, family, { rows: 5, columns: 5, units: 5, terms }, step + 1),
        );
        assert.isAtMost(error, SIZES.k, `step ${step}`);
        if (family === opposed) assert.isTrue(kept, `step ${step}`);
        else verdicts.add(kept);
      }
    }
    assert.hasAllKeys(verdicts, [true, false]);
  },

  async 'lines of zeros keep the scheme, a NaN or an infinity does not, and whole numbers stay exact'(t) {
    const ctx = await contextFor(t);
    const { m, k, n } = SIZES;
    const [a, b] = drawProduct(SIZES, EVEN.uniform, { units: 3 }, 1);
    a.fill(0, 7 * k, 8 * k);
    // A column of zeros meets a huge row.
    a.forEach((_, at) => at % k === 4 && (a[at] = 0));
    b.forEach((_, at) => (b[at] *= at % n === 9 ? 0 : Math.floor(at / n) === 4 ? 1e15 : 1));
    const { error, kept } = await judge(ctx, [a, b]);
    assert.isTrue(kept);
    assert.isAtMost(error, MOST_ERROR);
    for (const bad of [NaN, Infinity, 3e38]) {
      assert.isFalse((await judge(ctx, [a.with(k + 100, bad), b])).kept, `${bad} in a`);
      assert.isFalse((await judge(ctx, [a, b.with(k * n - 1, -bad)])).kept, `${bad} in b`);
    }

    for (const unit of [1, 4, 1001]) {
      const x = smallIntegers(m * k, 1).map((value, at) => value * ((at % k) % 7 === 0 ? unit : 1));
      const y = smallIntegers(k * n, 2).map((value, at) => value * (Math.floor(at / n) % 7 === 1 ? unit : 1));
      assert.equal(largestError(x, y, await matmul(ctx, x, y, { ...SIZES, levels: 1 }), SIZES, Infinity), 0);
    }
  },

  async 'it holds for another scheme and the shared kernel, and panel by panel'(t) {
    const scheme = readScheme(STRASSEN);
    const ctx = await contextFor(t, 'nvidia', { algorithm: 'direct' });
    const scales = { rows: 5, columns: 5, units: 9 };
    const { error, kept } = await judge(ctx, drawProduct(SIZES, EVEN.normal, scales, 1), { scheme });
    assert.isTrue(kept);
    assert.isAtMost(error, MOST_ERROR);
    assert.isFalse((await judge(ctx, drawProduct(SIZES, UNEVEN.sparse, scales, 1), { scheme })).kept);

    // Of two panels along the inner index, one is even. The other has all the weight, and is sparse.
    const sizes = { m: 9, k: 8200, n: 9 };
    for (const isFirst of [true, false]) {
      const draw = (random, _, at) => normal(random) * (at < 0.5 === isFirst ? 1e-6 : Number(random() < 0.01));
      const judged = await judge(ctx, drawProduct(sizes, [draw, draw], scales, 1), { scheme }, sizes);
      assert.isTrue(judged.kept);
      assert.isAtMost(judged.error, MOST_ERROR);
    }
  },

  async 'the bare scheme loses what the guard keeps'(t) {
    const [a, b] = drawProduct(SIZES, EVEN.uniform, { units: 4 }, 1);
    const bare = await contextFor(t, 'another', { guard: false });
    assert.isAbove((await judge(bare, [a, b])).error, 1e6);
    same(await matmul(bare, a, b, SIZES), await matmul(bare, a, b, { ...SIZES, levels: 0 }));
  },
};
