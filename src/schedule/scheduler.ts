// The scheduler, which each function that loops or reaches across elements puts on its node.
import type { Node } from '../expression/node.js';
import type { Scheduler } from '../expression/scheduler.js';
import { runOverArrays } from './gpu/arrays.js';
import { jobKernels } from './gpu/outputs.js';
import { CountOption } from './live-count.js';
import { LOOP_SUPPORT } from './loop-support.js';
import { createStages, planStages } from './plan.js';

export const SCHEDULER: Scheduler = {
  loops: LOOP_SUPPORT,
  run(backend, nodes, outs) {
    const stages = createStages(backend, new CountOption(undefined, nodes));
    const outputs = planStages(
      stages,
      outs.map((out, k) => ({ ...out, node: nodes[k] })),
    );
    for (const count of new Set(outs.map((out) => out.count))) {
      const ofCount = outputs.filter((output) => output.count === count);
      backend.compute(stages.compile(ofCount), ofCount, []);
    }
  },
  kernels: jobKernels,
  runOverArrays,
};

/** The node that such a function gives its caller. Its type is that of the function's signature. */
export const scheduled = (node: Node): never => ({ ...node, scheduler: SCHEDULER }) as never;
