// The part of the GPU runners that is in Chrome. All programs share the contexts, and so their caches.
//
// Each program runs with the choices for software, and then with those for hardware, which must give the same bits. The
// second run puts all batches in one buffer, and adds `unique` to its scatters wherever `checkUnique` finds that promise
// kept.
import { checkUnique, createContext, scatter } from 'rank23';
import { asHardware } from '../support/hardware.js';
import { execute, TYPES } from './execute.js';

const SHARED_BYTES = 2 ** 18;

let contexts;

export async function open() {
  const software = await createContext();
  contexts = { software, hardware: await asHardware(software) };
  // A program that loses the device fails, and the next one gets new contexts.
  void software.device.lost.then(() => (contexts = undefined));
}

/** Gives an `upload` that lays its batches end to end in one buffer. */
function uploadIntoOneBuffer(ctx, track) {
  const { buffer } = track(ctx.allocate(SHARED_BYTES / 4, { layout: 'scalar' }));
  let offset = 0;
  return (values, { layout }) => {
    const { count } = track(ctx.upload(values, { layout }));
    const batch = ctx.wrap(buffer, { layout, type: TYPES[values.constructor.name], offset, count });
    batch.write(values);
    offset += values.byteLength;
    return batch;
  };
}

async function runOn(ctx, source, { isUnique = false, isOneBuffer = false } = {}) {
  const created = [];
  const track = (resource) => (created.push(resource), resource);
  ctx.device.pushErrorScope('validation');
  const tracking = {
    compute: (...args) => ctx.compute(...args),
    wrap: (...args) => ctx.wrap(...args),
    upload: isOneBuffer ? uploadIntoOneBuffer(ctx, track) : (...args) => track(ctx.upload(...args)),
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
  return outcome.error?.includes('scatter has unique') ? runOn(ctx, source, { isOneBuffer }) : outcome;
}

/** Whether a job was refused for having more buffers than the device binds, and does have that many. */
function hasTooManyBuffers({ device }, source, { error }) {
  const uploads = source.split('ctx.upload(').length - 1;
  return error?.includes('Put operands in one buffer') && uploads > device.limits.maxStorageBuffersPerShaderStage;
}

export async function run(source) {
  if (!contexts) await open();
  const { software, hardware } = contexts;
  let outcome = await runOn(software, source);
  if (hasTooManyBuffers(software, source, outcome)) outcome = await runOn(software, source, { isOneBuffer: true });
  if (outcome.error) return outcome;
  const second = await runOn(hardware, source, { isUnique: source.includes('scatter('), isOneBuffer: true });
  const [expected, found] = [outcome, second].map((each) => JSON.stringify(each));
  return found === expected ? outcome : { error: `The second run gives ${found}, and not ${expected}` };
}
