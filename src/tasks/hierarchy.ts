// World matrices of a forest: copy the local ones, then run the passes of the schedule in place.
import type { NumberArray } from '../data/arrays.js';
import { fail } from '../errors.js';
import { compileFormula, leaf } from '../expression/compile.js';
import { toView, type Expression } from '../expression/expression.js';
import type { Workshop } from '../gpu/job.js';
import { fixed, START, whole, type Kernel, type Operand } from '../wgsl/kernel.js';
import { printProduct } from '../wgsl/product.js';
import type { View } from '../wgsl/view.js';
import { schedule, type Pass } from './forest.js';
import { loadMatrix, storeMatrix, workingElement } from './matrices.js';
import { defineTask, type Task } from './task.js';

/** One invocation for each node of the pass in each instance. An instance has `size` nodes. */
function passKernel(pass: Pass, view: View, size: number, workshop: Workshop): Kernel {
  const { arithmetic } = view.element;
  const { length } = pass.nodes;
  const reach: Operand['reach'] = (start, end) => [Math.floor(start / length) * size, Math.ceil(end / length) * size];
  const [above, own] = ['above', 'own'].map((name): Operand => ({ name, view, reach }));
  const world: Operand = { name: 'world', view, reach, written: true };
  const tables = (['nodes', 'ancestors'] as const).map((name) => whole(name, workshop.table(pass[name])));
  return {
    ...printProduct('product', workshop.method, arithmetic),
    arithmetic,
    invocations: (view.count / size) * length,
    operands: [world, above, own, ...tables],
    uniforms: [START, fixed('length', length), fixed('size', size)],
    body(memory) {
      const [nodes, ancestors] = tables.map((table) => memory.load(table, 'row'));
      return [
        'let row = (params.start + i) % params.length;',
        'let head = (params.start + i) / params.length * params.size;',
        ...nodes.lines,
        ...ancestors.lines,
        `let node = head + ${nodes.values[0]};`,
        `let ancestor = head + ${ancestors.values[0]};`,
        ...loadMatrix(memory, above, 'ancestor', 'left', arithmetic),
        ...loadMatrix(memory, own, 'node', 'right', arithmetic),
        'let result = product(left, right);',
        ...storeMatrix(memory, world, 'node', 'result'),
      ];
    },
  };
}

/**
 * world[i] = world[parents[i]]·local[i], and local[i] itself where the parent is −1. Parents may come
 * in any order. If `local` holds a multiple of `parents.length`, it is that many instances, one
 * after another. The output may be `local` itself.
 * @example
 * await ctx.prepare(hierarchy(local, [-1, 0, 1, 1]), world);
 */
export function hierarchy<T extends NumberArray>(
  local: Expression<'matrix', T> & { readonly count: number },
  parents: ArrayLike<number>,
): Task<T> {
  const source = toView('local', local, 'matrix');
  const passes = schedule(parents);
  const size = parents.length;
  if (source.count && source.count % size !== 0) {
    fail(
      'length',
      `local has ${source.count} matrices and parents has ${size} nodes. Give each instance exactly one matrix a node.`,
    );
  }
  return defineTask('hierarchy', source, source.count, (out, workshop) => {
    const copy = (from: View, to: View): Kernel[] =>
      from === to ? [] : [compileFormula([leaf(from)], [to], workshop.method)];
    const element = workingElement(out);
    const work = element === out.element ? out : workshop.scratch(out.count, element);
    return [...copy(source, work), ...passes.map((pass) => passKernel(pass, work, size, workshop)), ...copy(work, out)];
  });
}
