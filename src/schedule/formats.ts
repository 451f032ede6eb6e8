// The formats of scratch memory.
import { findElement, type Format } from '../data/elements.js';
import type { Shape } from '../data/layouts.js';
import { complex } from '../elements/complex.js';
import { scratchLayoutOf } from '../expression/inputs.js';
import type { NumberType } from '../ir/types.js';

/** The format that holds any such value with nothing lost, and no more. */
export const formatFor = (shape: Shape, type: NumberType = 'f32'): Format => ({
  layout: scratchLayoutOf(shape),
  element: findElement(type === 'complex' ? complex : type),
});

export const INDICES: Format = /* @__PURE__ */ formatFor('scalar', 'u32');
