// World matrices of a forest, with one kernel for each pass of its schedule.
import { checkNoOptions } from '../check.js';
import type { NumberArray } from '../data/arrays.js';
import { isComplete } from '../data/layouts.js';
import { checkNoOverlap } from '../data/overlap.js';
import type { View } from '../data/view.js';
import { fail } from '../errors.js';
import { toView } from '../expression/arguments.js';
import { loadNode } from '../expression/build.js';
import type { Expression } from '../expression/expression.js';
import { fixed, START, whole, type Kernel, type Operand } from '../wgsl/kernel.js';
import { Printer } from '../wgsl/printer.js';
import type { Method } from '../wgsl/product.js';
import type { Scratch } from '../wgsl/scratch.js';
import { block } from '../wgsl/text.js';
import { schedule, type Pass } from './forest.js';
import { formulaKernel } from './formula.js';
import { assign, elementAt, variable, type Place } from './statements.js';
import { defineTask, SHAPES_OF_TASKS, workingFormat, type Task } from './task.js';

/** One invocation for each chain of the pass in each instance. An instance has `size` nodes. */
function passKernel(
  pass: Pass,
  [local, view]: readonly View[],
  size: number,
  method: Method,
  scratch: Scratch,
): Kernel {
  const chains = pass.starts ? pass.starts.length - 1 : pass.nodes.length;
  const reach: Operand['reach'] = (start, end) => [Math.floor(start / chains) * size, Math.ceil(end / chains) * size];
  const factors: Operand = { name: 'factors', view: pass.continues ? view : local, reach };
  const world: Operand = { name: 'world', view, reach, written: true };
  const earlier: Operand = { name: 'earlier', view, reach };
  const table = (name: string, indices: Uint32Array): Operand => whole(name, scratch.table(indices));
  const nodes = table('nodes', pass.nodes);
  const starts = pass.starts && table('starts', pass.starts);
  const ancestors = pass.ancestors && table('ancestors', pass.ancestors);
  const [running, next] = ['running', 'next'].map((name) => variable(name, workingFormat(view)));
  return {
    invocations: (view.count / size) * chains,
    operands: [factors, world, nodes, ...(starts ? [starts] : []), ...(ancestors ? [ancestors, earlier] : [])],
    uniforms: [START, fixed('chains', chains), fixed('size', size)],
    print(memory) {
      const printer = new Printer(method);
      const lookUp = (name: string, operand: Operand, index: string): string[] => {
        const { lines, values } = memory.load(operand, index);
        return [...lines, `let ${name} = ${values[0]};`];
      };
      const at = (operand: Operand, node: string): Place => elementAt(memory, operand, `(head + ${node})`);
      const visit = (node: string): string[] => [
        ...assign(printer, next, at(factors, node)),
        ...assign(printer, running, running, next),
        ...assign(printer, at(world, node), running),
      ];
      // Each node is looked up an iteration before its matrix, so that an iteration waits for memory once.
      const walk = (from: string): string[] => [
        ...lookUp('coming', nodes, `min(${from}, end - 1u)`),
        ...(ancestors
          ? assign(printer, running, at(earlier, 'above'))
          : [...assign(printer, running, at(factors, 'root')), ...assign(printer, at(world, 'root'), running)]),
        'var node = coming;',
        ...block(`for (var j = ${from}; j < end; j++)`, [
          ...lookUp('below', nodes, 'min(j + 1u, end - 1u)'),
          ...visit('node'),
          'node = below;',
        ]),
      ];
      const body = [
        'let chain = (params.start + i) % params.chains;',
        'let head = (params.start + i) / params.chains * params.size;',
        running.declaration,
        next.declaration,
        ...(starts ? [...lookUp('first', starts, 'chain'), ...lookUp('end', starts, '(chain + 1u)')] : []),
        ...(ancestors ? lookUp('above', ancestors, 'chain') : lookUp('root', nodes, 'first')),
        ...(starts
          ? walk(ancestors ? 'first' : 'first + 1u')
          : [...lookUp('node', nodes, 'chain'), ...assign(printer, running, at(earlier, 'above')), ...visit('node')]),
      ];
      return { notes: printer.notes, helpers: printer.helpers, body };
    },
  };
}

/**
 * world[i] = world[parents[i]]·local[i], and local[i] itself where the parent is −1. Parents may come
 * in any order. If `local` holds a multiple of `parents.length`, it is that many instances, one
 * after another. The output may be `local` itself.
 * @param local A batch of matrices or transforms.
 * @param parents The parent of each node, or −1 for a root.
 * @returns A task for `ctx.prepare`.
 * @throws `range` for a parent out of range or a cycle, and `length` if the batch is no whole number of instances.
 * @example
 * await ctx.prepare(hierarchy(local, [-1, 0, 1, 1]), world);
 */
export function hierarchy<T extends NumberArray>(
  local: Expression<'matrix' | 'transform', T> & { readonly count: number },
  parents: ArrayLike<number>,
): Task<T> {
  checkNoOptions('hierarchy', arguments[2]);
  const source = toView('local', local, SHAPES_OF_TASKS);
  const passes = schedule(parents);
  const size = parents.length;
  if (source.count && source.count % size !== 0) {
    fail(
      'length',
      `local has ${source.count} matrices and parents has ${size} nodes. Give each instance exactly one matrix a node.`,
    );
  }
  return defineTask('hierarchy', source, source.count, (out, method, scratch) => {
    checkNoOverlap(out, source, true);
    // A node is read back as a parent, so it is kept where nothing is lost.
    const work =
      out.element.bytes >= 4 && isComplete(out.layout) ? out : scratch.allocate(out.count, workingFormat(out));
    const kernels = passes.map((pass) => passKernel(pass, [source, work], size, method, scratch));
    if (passes[0]?.continues) kernels.unshift(formulaKernel([loadNode(source)], [work], method));
    return work === out ? kernels : [...kernels, formulaKernel([loadNode(work)], [out], method)];
  });
}
