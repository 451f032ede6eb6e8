// Which kernel variant a context uses: the default for its kind of adapter, or a stored profile's.
import { oneOf } from '../../check.js';
import { describeOperations } from '../../paper/count.js';
import { ACCESSES, WORKGROUP_SIZES, type Variant } from '../../wgsl/kernel.js';
import type { Method } from '../../wgsl/product.js';
import { summarizeAdapter } from '../device/adapter.js';

/** The result of `tune`. It is plain JSON: store it, and pass it to `createContext` next time. */
export interface Profile {
  readonly version: 1;
  readonly adapter: string;
  /** The product that was timed. */
  readonly product: string;
  readonly variant: Variant;
  /** Nanoseconds per product for each variant that was tried, and the clock that measured them. */
  readonly timings: readonly (Variant & { readonly nanoseconds: number })[];
  readonly clock: 'timestamp' | 'wall';
}

export interface Tuning {
  readonly variant: Variant;
  readonly source: 'default' | 'option' | 'profile' | 'tune';
  /** Why the profile that was passed is not in use. */
  readonly setAside?: string;
}

export const describeMethod = ({ program, guard }: Method): string =>
  describeOperations(program) + (guard ? ', guarded' : '');

export const workgroupSizesOf = ({ limits }: GPUDevice): number[] =>
  WORKGROUP_SIZES.filter(
    (size) => size <= Math.min(limits.maxComputeInvocationsPerWorkgroup, limits.maxComputeWorkgroupSizeX),
  );

/**
 * docs/internals/hardware.md gives the reasons. Deno and Firefox zero a tile from one lane, and get none: the first gives a
 * vendor as a number, and the second gives no vendor.
 */
export function defaultVariant(device: GPUDevice): Variant {
  const { name, software } = summarizeAdapter(device);
  if (software) return { access: 'direct', workgroupSize: workgroupSizesOf(device).at(-1)! };
  return { access: name.startsWith('nvidia') ? 'tiled' : 'direct', workgroupSize: 128 };
}

const checkVariant = (variant: Variant | undefined, device: GPUDevice): Variant => ({
  access: oneOf('variant.access', variant?.access, ACCESSES),
  workgroupSize: oneOf('variant.workgroupSize', variant?.workgroupSize, workgroupSizesOf(device)),
});

export function chooseVariant(device: GPUDevice, method: Method, variant?: Variant, profile?: Profile | null): Tuning {
  if (variant) return { variant: checkVariant(variant, device), source: 'option' };
  const fallback: Tuning = { variant: defaultVariant(device), source: 'default' };
  if (!profile) return fallback;
  try {
    oneOf('version', profile.version, [1]);
    oneOf('adapter', profile.adapter, [summarizeAdapter(device).name]);
    oneOf('product', profile.product, [describeMethod(method)]);
    return { variant: checkVariant(profile.variant, device), source: 'profile' };
  } catch (error) {
    return { ...fallback, setAside: `The profile does not fit, so call tune() again. Its ${(error as Error).message}` };
  }
}
