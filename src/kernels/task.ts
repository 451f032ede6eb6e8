import type { NumberArray } from '../data/arrays.js';
import { plainElement, type Format } from '../data/elements.js';
import { isComplete, type Shape } from '../data/layouts.js';
import type { View } from '../data/view.js';
import { fail } from '../errors.js';
import { toView } from '../expression/arguments.js';
import { scratchLayoutOf } from '../expression/inputs.js';
import { scalarTypeOf } from '../ir/types.js';
import type { Kernel } from '../wgsl/kernel.js';
import type { Method } from '../wgsl/product.js';
import type { Scratch } from '../wgsl/scratch.js';

/** Work in which an element depends on others, so that it takes several dispatches. Pass it to `prepare`. */
export interface Task<T extends NumberArray = NumberArray> {
  readonly task: string;
  /** For the type checker only: what it is computed in. */
  readonly numbers?: T;
}

export interface KernelTask extends Task<never> {
  /** Checks `out`, and gives the kernels to run, in order. */
  kernels(out: unknown, method: Method, scratch: Scratch): Kernel[];
}

export const SHAPES_OF_TASKS: readonly Shape[] = ['matrix', 'transform'];

/** The format for partial products: nothing but their entries, and never less precise than the output's arithmetic. */
export const workingFormat = ({ layout, element }: View): Format => ({
  layout: scratchLayoutOf(layout.shape),
  element: element.bytes < 4 ? plainElement(scalarTypeOf(element.numberType)) : element,
});

/** A task that turns `source` into `results` products. `kernels` is given an output that can hold them. */
export function defineTask(
  task: string,
  source: View,
  results: number,
  kernels: (out: View, method: Method, scratch: Scratch) => Kernel[],
): KernelTask {
  return {
    task,
    kernels(batch, method, scratch) {
      const out = toView('out', batch, [source.layout.shape]);
      if (!isComplete(out.layout) && !out.layout.coded) {
        fail(
          'shape',
          `${task} gives general matrices, which layout '${out.layout.name}' cannot hold. Use a full matrix layout.`,
        );
      }
      if (out.count !== results)
        fail('length', `${task} gives ${results} matrices and out has ${out.count}. Allocate ${results}.`);
      return kernels(out, method, scratch);
    },
  };
}
