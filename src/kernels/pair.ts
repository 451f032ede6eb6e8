import type { View } from '../data/view.js';
import { compilePair } from '../expression/pair.js';
import type { Kernel } from '../wgsl/kernel.js';
import type { Method } from '../wgsl/product.js';
import { programKernel } from './formula.js';

/** The kernel of C = A·B, given the views of A, B and C. */
export const pairKernel = (views: readonly View[], method: Method): Kernel =>
  programKernel(compilePair(views, 'gpu'), [views[2]], method);
