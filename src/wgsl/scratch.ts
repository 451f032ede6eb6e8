// What a job offers to those who plan its kernels.
import type { Format } from '../data/elements.js';
import type { View } from '../data/view.js';
import type { Limits } from './plan.js';

/** Memory that lives as long as the job. */
export interface Scratch {
  readonly limits: Limits & { readonly maxBufferSize: number };
  /** The adapter runs on the CPU, and takes only shaders of a limited size. */
  readonly isSoftware: boolean;
  readonly adapterName: string;
  /** `usage` has flags beyond those of any batch. */
  allocate(count: number, format: Format, usage?: number): View;
  table(indices: Uint32Array): View;
}

/**
 * Whether it pays to move operands through workgroup memory, so that their loads coalesce. Deno and Firefox, which zero
 * that memory from one lane, name no vendor.
 */
export const hasFastTiles = ({ adapterName, isSoftware }: Pick<Scratch, 'adapterName' | 'isSoftware'>): boolean =>
  !isSoftware && /^(nvidia|amd|intel|apple)\b/.test(adapterName);
