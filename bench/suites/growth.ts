// How the time to prepare grows with a formula.
import { add, computeCpu, createContext, formula } from 'rank23';
import { GROWING, type Growing } from '../growth.js';
import { forgetful } from '../forgetful.js';
import { race, ratio, type Entrant } from '../measure.js';
import { against, milliseconds, type Table } from '../table.js';

/** Its time includes building the formula. */
const preparing = (device: GPUDevice, { build }: Growing, size: number): Entrant => ({
  name: `${size}`,
  async run() {
    const ctx = await createContext({ device: forgetful(device) });
    const X = ctx.upload(Float32Array.of(1, 2, 3, 4), { layout: 'scalar' });
    const J = ctx.upload(Uint32Array.of(3, 2, 1, 0), { layout: 'scalar' });
    const out = ctx.allocate(X.count, { layout: 'scalar' });
    forgetPrograms();
    const began = performance.now();
    await ctx.prepare(build(size, X, J), out);
    const ms = performance.now() - began;
    ctx.destroy();
    return ms;
  },
});

/** The compiler keeps its last 32 programs. */
function forgetPrograms(): void {
  for (let k = 0; k < 32; k++)
    computeCpu(
      formula({ x: 'scalar' }, ({ x }) => add(x, k)),
      { x: [0] },
    );
}

export async function growthSuite(device: GPUDevice): Promise<Table> {
  const rows = [];
  for (const growing of GROWING) {
    const sizes = [growing.size, 10 * growing.size];
    const [small, large] = await race(
      sizes.map((size) => preparing(device, growing, size)),
      { rounds: 5, warmUps: 0, leastMs: 0 },
    );
    rows.push([
      growing.name,
      sizes.join(', '),
      [small, large].map(({ ms }) => milliseconds(ms)).join(', '),
      against(ratio(large, small), '≤', 15),
    ]);
  }
  return {
    id: 'growth',
    title: 'Preparing a formula of ten times the size',
    columns: ['Formula', 'Sizes', 'ms', 'Larger ÷ smaller'],
    rows,
  };
}
