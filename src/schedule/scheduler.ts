// The scheduler, which each function that reaches across elements puts on its node.
import type { Node } from '../expression/node.js';
import type { Scheduler } from '../expression/scheduler.js';
import { jobKernels } from './gpu/outputs.js';
import { Plan } from './plan.js';

const SCHEDULER: Scheduler = {
  run(backend, nodes, outs) {
    const plan = new Plan(
      backend,
      nodes,
      outs.map(({ element }) => element.numberType),
    );
    for (const count of new Set(outs.map((out) => out.count))) {
      const hasCount = (_: unknown, k: number): boolean => outs[k].count === count;
      plan.stages.compute(nodes.filter(hasCount), outs.filter(hasCount));
    }
  },
  kernels: jobKernels,
};

/** The node that such a function gives its caller. Its type is that of the function's signature. */
export const scheduled = (node: Node): never => ({ ...node, scheduler: SCHEDULER }) as never;
