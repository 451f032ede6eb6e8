// The page side of `npm start`.
import { createContext, multiplyCpu } from 'rank23';
import { checkClose, worstError, type Errors } from './errors.js';
import { randomFloats } from './families.js';

export interface Outcome extends Errors {
  adapter: { name: string; software: boolean };
  ms: number;
}

/** Throws on a mismatch. */
export async function run(count: number): Promise<Outcome> {
  const [a, b] = [1, 2].map((seed) => randomFloats(9 * count, seed));
  const layout = 'row-major';
  const ctx = await createContext();
  // The first call compiles.
  await ctx.multiply(a, b, { layout });
  const began = performance.now();
  const c = await ctx.multiply(a, b, { layout });
  const ms = performance.now() - began;
  ctx.destroy();
  // No entry is over 1, so this is the promised normwise bound.
  checkClose('The GPU', c, multiplyCpu(a, b, { layout }), 64 * 2 ** -24);
  return { adapter: ctx.adapter, ms, ...worstError(a, b, c) };
}
