// What an element type that is an import, such as `half` or `complex`, may add to the way that shaders are written.
import type { Element } from '../data/elements.js';
import type { Access } from './access/access.js';
import type { Arithmetic } from './arithmetic.js';
import type { Binding } from './bindings.js';
import type { Kernel } from './kernel.js';

export interface WgslElement extends Element {
  /** Values smaller than a 32-bit word bring their own way to reach any binding that holds them. */
  access?(array: string, binding: Binding): Access;
  /** Kernels that do the same work faster. */
  regroup?(kernel: Kernel): Kernel[];
  /** Numbers that WGSL lacks bring their arithmetic, for a matrix product. `nameOf` names its helper functions. */
  productArithmetic?(nameOf: (helper: string) => string): Arithmetic;
}
