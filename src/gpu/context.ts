// The context: the public face of everything that needs a device.
import { checkOptions, show } from '../check.js';
import { findLayout, PRODUCT_LAYOUTS } from '../data/layouts.js';
import { readPair } from '../data/operands.js';
import { fail, Rank23Error } from '../errors.js';
import { COMPUTE_OPTIONS, type ArrayFormats } from '../expression/compute.js';
import { toFormula } from '../expression/formula.js';
import { pairOfArrays } from '../expression/pair.js';
import type { ArrayHost } from '../expression/scheduler.js';
import type { Variant } from '../wgsl/kernel.js';
import { resolveMethod, type MethodOptions } from '../wgsl/product.js';
import { allocate, upload, wrap } from './batch/create.js';
import type { Context, PrepareOptions } from './context-types.js';
import { requestDevice, summarizeAdapter } from './device/adapter.js';
import { ManagedDevice } from './device/managed.js';
import { prepare } from './job.js';
import { readExpression } from './read.js';
import { SlotPool } from './stream/slots.js';
import { runStream } from './stream/stream.js';
import { chooseVariant, type Profile, type Tuning } from './tuning/profile.js';
import { tune } from './tuning/tune.js';

export type { Context };

/** The options of `createContext`. */
export interface ContextOptions extends MethodOptions {
  /** Your device. It is never destroyed. Without it, the context requests its own. */
  device?: GPUDevice;
  /** For hosts with no `navigator.gpu`, such as Node with the `webgpu` package. */
  gpu?: GPU;
  /** A result of `tune`. One that does not fit is set aside, and `ctx.tuning` says why. */
  profile?: Profile | null;
  /** Fixes the kernel variant, over any profile. */
  variant?: Variant;
}

const ON_GPU: ArrayFormats = { target: 'gpu', input: (format) => format, output: (format) => format };

/** Dawn's Node binding crashes if the `GPU` object is collected while its device lives. */
const hosts = new WeakMap<GPUDevice, GPU | undefined>();

/**
 * Opens a context, on your device or on one of its own.
 * @param options Your device, and the algorithm for products.
 * @returns The context.
 * @throws `no-webgpu` or `no-adapter` if it can get no device, and `option` for an unknown option.
 * @example
 * const ctx = await createContext({ device });
 * const c = await ctx.multiply(a, b);
 */
export async function createContext(options: ContextOptions = {}): Promise<Context> {
  checkOptions(options, ['device', 'gpu', 'algorithm', 'guard', 'profile', 'variant']);
  const method = resolveMethod(options);
  const borrowed = options.device !== undefined;
  if (borrowed && !options.device?.queue) fail('option', `device is ${show(options.device)}. Pass a GPUDevice.`);
  const device = options.device ?? (await requestDevice(options.gpu));
  if (options.gpu) hosts.set(device, options.gpu);
  const managed = new ManagedDevice(device);
  const destroy = (): void => {
    managed.end(new Rank23Error('destroyed', 'The context was destroyed. Create a new one.'));
    if (!borrowed) device.destroy();
  };
  let tuning: Tuning;
  try {
    tuning = chooseVariant(device, method, options.variant, options.profile);
    // Gives a device that is already lost its turn to say so.
    await managed.wait(Promise.resolve());
  } catch (error) {
    destroy();
    throw error;
  }

  const pool = new SlotPool(managed);
  const host: ArrayHost = {
    maxBufferSize: device.limits.maxBufferSize,
    allocate: (count) => allocate(managed, count, { layout: 'scalar' }),
    prepare: (nodes, outs) => prepare(managed, method, tuning.variant, [nodes, outs, {}]),
  };
  const context: Context = {
    device,
    adapter: summarizeAdapter(device),
    get tuning(): Tuning {
      return tuning;
    },
    async multiply(a, b, given = {}) {
      managed.check();
      checkOptions(given, ['layout', 'out', 'signal', 'onProgress']);
      const program = pairOfArrays(readPair(a, b, findLayout(given.layout, PRODUCT_LAYOUTS), given.out), 'gpu');
      await runStream(managed, pool, method, tuning.variant, program, given);
      return program.outputs[0].data as never;
    },
    async compute(formula, inputs, given = {}) {
      managed.check();
      checkOptions(given, [...COMPUTE_OPTIONS, 'signal', 'onProgress']);
      const [program, results] = toFormula(formula).withArrays(inputs, given, ON_GPU);
      if ('scheduler' in program) await program.scheduler.runOverArrays(host, program, given);
      else for (const ofCount of program) await runStream(managed, pool, method, tuning.variant, ofCount, given);
      return results() as never;
    },
    upload: (values, given = {}) => upload(managed, values, given) as never,
    allocate: (count, given = {}) => allocate(managed, count, given) as never,
    wrap: (buffer, given = {}) => wrap(managed, buffer, given) as never,
    prepare: (work: unknown, out: unknown, given: PrepareOptions = {}) =>
      prepare(managed, method, tuning.variant, [work, out, given]),
    read: (expression) => readExpression(context, expression) as never,
    async tune(given = {}) {
      checkOptions(given, ['layout']);
      const profile = await tune(managed, method, given.layout);
      tuning = { variant: { ...profile.variant }, source: 'tune' };
      return profile;
    },
    destroy,
  };
  return context;
}
