import type { NumberArray } from '../data/arrays.js';
import { fail } from '../errors.js';
import { toView } from '../expression/expression.js';
import { workOf, type Workshop } from '../gpu/job.js';
import type { Work } from '../gpu/work.js';
import { checkArithmetic } from '../wgsl/entries.js';
import type { Kernel } from '../wgsl/kernel.js';
import type { View } from '../wgsl/view.js';

/** Work in which an element depends on others, so that it takes several dispatches. Pass it to `prepare`. */
export interface Task<T extends NumberArray = NumberArray> {
  readonly task: string;
  /** For the type checker only: what it is computed in. */
  readonly numbers?: T;
}

/** A task that turns `source` into `results` matrices. `plan` is given an output that can hold them. */
export function defineTask(
  task: string,
  source: View,
  results: number,
  plan: (out: View, workshop: Workshop) => Kernel[],
): Task<never> & Work {
  return {
    task,
    ...workOf((request, workshop) => {
      if (Array.isArray(request.work)) fail('type', `${task} cannot share a job. Prepare it alone, outside an array.`);
      if (request.count !== undefined) fail('option', `count is for formulas. For ${task}, wrap the part to compute.`);
      const out = toView('out', request.out, 'matrix');
      checkArithmetic(source, out.element.arithmetic);
      if (new Set(out.layout.positions).size < 9) {
        fail(
          'shape',
          `${task} gives general matrices, which layout '${out.layout.name}' cannot hold. Use a full matrix layout.`,
        );
      }
      if (out.count !== results)
        fail('length', `${task} gives ${results} matrices and out has ${out.count}. Allocate ${results}.`);
      return plan(out, workshop);
    }),
  };
}
