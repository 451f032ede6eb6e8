import { createBodies } from '../../demo/scene/bodies.js';
import { runCase } from '../gpu/harness.js';
import { IDENTITY, product, transposed, unpack } from '../support/reference.js';

/** How far R·Rᵀ is from the identity after so many frames, and how far the bodies turned. */
export async function run(frames, seconds) {
  let result;
  await runCase(async (t) => {
    const ctx = await t.context();
    const bodies = await createBodies(ctx, 24, { columns: 4, drawn: 16 });
    const before = await bodies.orientations.read();
    for (let frame = 0; frame < frames; frame += 100) {
      const encoder = ctx.device.createCommandEncoder();
      for (let k = 0; k < 100; k++) bodies.advance(encoder, seconds);
      ctx.device.queue.submit([encoder.finish()]);
    }
    const after = await bodies.orientations.read();
    result = {
      drift: Math.max(
        ...unpack(after).flatMap((R) => product(R, transposed(R)).map((value, k) => Math.abs(value - IDENTITY[k]))),
      ),
      moved: Math.max(...after.map((value, k) => Math.abs(value - before[k]))),
    };
  }, navigator.gpu);
  return result;
}
