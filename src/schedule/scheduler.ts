// What a word that reaches across elements brings with it.
import type { Node } from '../expression/node.js';
import type { KernelPlanner } from '../kernels/task.js';
import { planKernels } from './gpu/outputs.js';
import { valid } from '../expression/indexing.js';
import { Plan } from './plan.js';
import { countOf } from '../expression/staged-nodes.js';
import { crosses, totalGradient } from '../autodiff/stages.js';

const ACROSS: KernelPlanner = {
  crosses,
  gradient(scalar, x) {
    const found = totalGradient(scalar, x);
    return found && across(found);
  },
  countOf: (own) => (countOf(own) === Infinity ? undefined : (countOf(own) ?? 1)),
  valid,
  run(machine, nodes, outs) {
    const plan = new Plan(
      machine,
      nodes,
      outs.map(({ element }) => element.numberType),
    );
    for (const count of new Set(outs.map((out) => out.count))) {
      const isOwn = (_: unknown, k: number): boolean => outs[k].count === count;
      machine.compute(plan.cut(nodes.filter(isOwn)), outs.filter(isOwn));
    }
  },
  kernels: planKernels,
};

/** The node that a word gives its caller. */
export const across = (own: Node): never => ({ ...own, across: ACROSS }) as never;
