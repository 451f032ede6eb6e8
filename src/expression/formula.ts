import type { Shape } from '../data/layouts.js';
import { fail } from '../errors.js';
import { workOf, type Plan } from '../gpu/job.js';
import type { Work } from '../gpu/work.js';
import { compileFormula } from './compile.js';
import { toIndexView, toNode, toView, type Node } from './expression.js';

const plan: Plan = ({ work, out, count }, { method }) => {
  const nodes = [work].flat().map((expression) => toNode('The expression', expression));
  const outputs = [out].flat().map((batch) => toView('out', batch));
  if (nodes.length !== outputs.length) {
    fail('length', `There are ${nodes.length} expressions and ${outputs.length} outputs. Give each expression one.`);
  }
  const limit = count === undefined ? undefined : toIndexView('count', count);
  if (limit && limit.count !== 1) fail('length', `count has ${limit.count} elements. Wrap exactly one u32.`);
  return [compileFormula(nodes, outputs, method, limit)];
};

/** The node of an operation, which `prepare` can compile. */
export const formula = <S extends Shape>(shape: S, lower: Node['lower']): Node<S> & Work => ({
  shape,
  lower,
  ...workOf(plan),
});
