// The part of the GPU runners that is in Chrome. All programs share the contexts, and so their caches.
//
// Each program runs with the choices for software, and then with those for hardware, which must give the same bits. The
// second run also adds `unique` to its scatters, wherever `checkUnique` finds that promise kept.
import { checkUnique, createContext, scatter } from 'rank23';
import { asHardware } from '../support/hardware.js';
import { execute } from './execute.js';

let contexts;

export async function open() {
  const software = await createContext();
  contexts = { software, hardware: await asHardware(software) };
  // A program that loses the device fails, and the next one gets new contexts.
  void software.device.lost.then(() => (contexts = undefined));
}

async function runOn(ctx, source, isUnique = false) {
  const created = [];
  const track = (resource) => (created.push(resource), resource);
  ctx.device.pushErrorScope('validation');
  const tracking = {
    compute: (...args) => ctx.compute(...args),
    wrap: (...args) => ctx.wrap(...args),
    upload: (...args) => track(ctx.upload(...args)),
    async prepare(...args) {
      if (isUnique) await checkUnique(ctx, ...args);
      return track(await ctx.prepare(...args));
    },
  };
  const outcome = await execute(
    source,
    tracking,
    isUnique && { scatter: (to, at) => scatter(to, at, { unique: true }) },
  );
  for (const resource of created) resource.destroy();
  const invalid = await ctx.device.popErrorScope().catch(() => null);
  if (invalid) return { error: `GPUValidationError: ${invalid.message}` };
  // JSON has no NaN and no infinities.
  for (const result of Object.values(outcome.results ?? {})) result.values = result.values.map(String);
  return outcome.error?.includes('scatter has unique') ? runOn(ctx, source) : outcome;
}

export async function run(source) {
  if (!contexts) await open();
  const { software, hardware } = contexts;
  const outcome = await runOn(software, source);
  if (outcome.error) return outcome;
  const [expected, found] = [outcome, await runOn(hardware, source, source.includes('scatter('))].map((each) =>
    JSON.stringify(each),
  );
  return found === expected ? outcome : { error: `The choices for hardware give ${found}, and not ${expected}` };
}
