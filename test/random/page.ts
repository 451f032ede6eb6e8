// The part of the GPU runners that is in Chrome. All programs share one context, and so its caches.
import { createContext } from 'rank23';
import { execute } from './execute.js';

let context;

export async function open() {
  const opened = (context = await createContext());
  // A program that loses the device fails, and the next one gets a new context.
  void opened.device.lost.then(() => (context = undefined));
}

export async function run(source) {
  if (!context) await open();
  const ctx = context;
  const created = [];
  const track = (resource) => (created.push(resource), resource);
  ctx.device.pushErrorScope('validation');
  const outcome = await execute(source, {
    compute: (...args) => ctx.compute(...args),
    wrap: (...args) => ctx.wrap(...args),
    upload: (...args) => track(ctx.upload(...args)),
    prepare: async (...args) => track(await ctx.prepare(...args)),
  });
  for (const resource of created) resource.destroy();
  const invalid = await ctx.device.popErrorScope().catch(() => null);
  if (invalid) return { error: `GPUValidationError: ${invalid.message}` };
  // JSON has no NaN and no infinities.
  for (const result of Object.values(outcome.results ?? {})) result.values = result.values.map(String);
  return outcome;
}
