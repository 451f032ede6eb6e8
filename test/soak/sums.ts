// The page side of the sums of 2²⁴ terms.
import { argmax, createContext, entry, sum } from 'rank23';
import { seeded } from '../../bench/families.js';

const COUNT = 2 ** 24;

/**
 * Vectors that fill more than one binding. Each column is hard in its own way: equal terms round alike, terms under
 * half a unit of the first are lost by a plain loop, and the last has both signs over twelve orders.
 */
export async function largeSums() {
  const random = seeded(1);
  const columns = [() => 0.1, (i) => (i % 4096 < 64 ? 1 : 2 ** -24), () => (random() - 0.5) * 10 ** (12 * random())];
  const values = new Float32Array(3 * COUNT).map((_, k) => columns[k % 3](Math.floor(k / 3)));
  values[3 * (COUNT - 2) + 2] = 2e12;
  const [exact, sizes] = [0, 1].map(() => [0, 0, 0]);
  values.forEach((value, k) => {
    exact[k % 3] += value;
    sizes[k % 3] += Math.abs(value);
  });
  const errorOf = (found) => Math.max(...found.map((value, k) => Math.abs(value - exact[k]) / sizes[k])) * 2 ** 24;

  const device = await (await navigator.gpu.requestAdapter()).requestDevice();
  const ctx = await createContext({ device });
  const X = ctx.upload(values, { layout: 'vec3' });
  const by = ctx.allocate(COUNT, { layout: 'scalar', type: 'u32' });
  async function result(expression, format) {
    const out = ctx.allocate(1, format);
    const job = await ctx.prepare(expression, out);
    job.run();
    return [...(await out.read().finally(job.destroy))];
  }
  const found = {
    bindings: values.byteLength / device.limits.maxStorageBufferBindingSize,
    errors: [
      errorOf(await result(sum(X), { layout: 'vec3' })),
      errorOf(await result(sum(X, { by, count: 1 }), { layout: 'vec3' })),
      errorOf(await result(sum(entry(X, 0), { by, count: 1 }), { layout: 'scalar' })),
    ],
    fromEnd: COUNT - (await result(argmax(entry(X, 2)).index, { layout: 'scalar', type: 'u32' }))[0],
  };
  device.destroy();
  return found;
}
