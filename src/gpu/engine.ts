import type { Variant } from '../wgsl/kernel.js';
import type { Method } from '../wgsl/product.js';
import type { Pipelines } from './pipelines.js';
import type { Session } from './session.js';

/** What the parts of a context share. */
export interface Engine {
  readonly session: Session;
  readonly pipelines: Pipelines;
  readonly method: Method;
  /** Tuning replaces it. Jobs keep the one that they were prepared with. */
  variant: Variant;
}
