// How long a formula that is past a limit takes to throw.
import { createContext, Rank23Error, type Context } from 'rank23';
import { OVERSIZED, type Oversized } from '../growth.js';
import { race } from '../measure.js';
import { milliseconds, type Table } from '../table.js';

const TARGET_MS = 1000;

/** The time until `action` throws `limit`. */
async function untilLimit(action: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  try {
    await action();
  } catch (error) {
    if (error instanceof Rank23Error && error.code === 'limit') return performance.now() - began;
    throw error;
  }
  throw new Error('The formula is within the limits.');
}

async function rowOf(ctx: Context, { name, build }: Oversized): Promise<string[]> {
  const X = ctx.upload(Float32Array.of(1, 2, 3, 4), { layout: 'scalar' });
  const out = ctx.allocate(X.count, { layout: 'scalar' });
  const preparing = (): Promise<number> => {
    const expression = build(X);
    return untilLimit(() => ctx.prepare(expression, out));
  };
  const [alone, whole] = await race(
    [
      { name: 'prepare', run: preparing },
      { name: 'build and prepare', run: () => untilLimit(() => ctx.prepare(build(X), out)) },
    ],
    { rounds: 5, warmUps: 0, leastMs: 0 },
  );
  return [
    name,
    `${milliseconds(alone.ms)} (≤ ${TARGET_MS}${alone.ms > TARGET_MS ? ', missed' : ''})`,
    milliseconds(whole.ms),
  ];
}

/** It takes a device of its own, which has WebGPU's default limits. */
export async function limitsSuite(): Promise<Table> {
  const device = await (await navigator.gpu.requestAdapter())!.requestDevice();
  const ctx = await createContext({ device });
  const rows = [];
  for (const oversized of OVERSIZED) rows.push(await rowOf(ctx, oversized));
  device.destroy();
  return {
    id: 'limits',
    title: 'Throwing for a formula that is past a limit',
    columns: ['Formula', '`prepare`, ms', 'With building the formula, ms'],
    rows,
  };
}
