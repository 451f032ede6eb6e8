import { multiplyCpu } from 'rank23';
import { readScheme } from 'rank23/schemes';
import { runCase, same } from '../gpu/harness.js';
import { checkPromise } from '../support/promise.js';
import { smallIntegers } from '../support/reference.js';

/** Runs a 3×3 scheme on the GPU, and gives the share of uniform pairs that the guard kept. */
export async function run(text) {
  let kept;
  await runCase(async (t) => {
    const algorithm = readScheme(text);
    const rig = {
      guarded: await t.context({ algorithm }),
      bare: await t.context({ algorithm, guard: false }),
      direct: await t.context({ algorithm: 'direct' }),
    };
    for (const Type of [Float32Array, Int32Array, Uint32Array]) {
      const [a, b] = [1, 2].map((seed) => smallIntegers(9000, seed, Type));
      same(await rig.bare.multiply(a, b), multiplyCpu(a, b));
    }
    ({ kept } = (await checkPromise(rig, 65_536, 1)).uniform);
  }, navigator.gpu);
  return kept;
}
