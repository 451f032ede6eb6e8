import { mul } from 'rank23';
import { checkClose } from '../errors.js';
import { workgroupSizes } from '../handwritten.js';
import { onGpu, race, type Entrant, type Timing } from '../measure.js';
import { makeProblem } from '../product.js';
import { withRig } from '../rig.js';
import type { Table } from '../table.js';

/** The guarded product in each kind of access, at each workgroup size from 64 up. */
export async function variantSuite(device: GPUDevice, most: number): Promise<Table> {
  // Barriers are very slow in software.
  const count = device.adapterInfo.isFallbackAdapter ? most / 8 : most;
  const variants = (['direct', 'tiled'] as const).flatMap((access) =>
    workgroupSizes(device).map((workgroupSize) => ({ access, workgroupSize })),
  );
  const timings: Record<string, Timing[]> = {};
  for (const layout of ['packed', 'padded'] as const) {
    const { a, b, expected } = makeProblem(count, layout);
    timings[layout] = await withRig(device, async ({ guarded, context }) => {
      const contexts = await Promise.all(variants.map((variant) => context({ variant })));
      const [A, B, C] = [a, b, b].map((values) => guarded.upload(values, { layout }));
      const check = async (): Promise<void> => {
        checkClose('A variant', await C.read(), expected);
        C.write(b);
      };
      const entrants: Entrant[] = [];
      for (const ctx of contexts) {
        const [x, y, z] = [A, B, C].map(({ buffer }) => ctx.wrap(buffer, { layout, count }));
        entrants.push(
          onGpu(Object.values(ctx.tuning.variant).join(', '), device, [await ctx.prepare(mul(x, y), z)], check),
        );
      }
      return race(entrants, { rounds: 7, warmUps: 1 });
    });
  }
  const rows = timings.packed.map(({ name, ms }, k) => [
    name,
    ...[ms, timings.padded[k].ms].map((time) => ((1e6 * time) / count).toFixed(time > count / 1e5 ? 0 : 2)),
  ]);
  return {
    id: 'variants',
    title: 'Variants',
    columns: ['Access, workgroup size', 'Packed, ns a product', 'Padded, ns a product'],
    rows,
    timings,
  };
}
