// The kernel of a formula: each invocation loads what the program reads, runs it, and stores the results.
import { checkNoOverlap } from '../data/overlap.js';
import { isView, type Stored } from '../data/stored.js';
import type { View } from '../data/view.js';
import { fail } from '../errors.js';
import { compile, type Compiled } from '../expression/compile.js';
import type { UniformInput } from '../expression/inputs.js';
import type { Node } from '../expression/node.js';
import { valueOfUniform } from '../expression/uniforms.js';
import { range } from '../integers.js';
import { checkF32 } from '../wgsl/arithmetic.js';
import { START, whole, type Kernel, type Loaded, type Memory, type Operand, type Uniform } from '../wgsl/kernel.js';
import { Printer } from '../wgsl/printer.js';
import type { Method } from '../wgsl/product.js';
import { block } from '../wgsl/text.js';
import { printStatements } from './statements.js';

const nameOf = (k: number): string => 'abcdefgh'[k] ?? `operand${k}`;

export const viewOf = (stored: Stored): View =>
  isView(stored)
    ? stored
    : fail('type', 'The job uses an input of a formula over arrays. Upload the array, and use that batch.');

function uniformsOf(input: UniformInput, number: number): Uniform[] {
  const { layout, mutable } = input.source;
  return range(layout.size).map((k) => ({
    name: `in${number}_${k}`,
    type: input.type,
    mutable,
    value: () => checkF32(valueOfUniform(input, k)),
  }));
}

/** The kernel of a program whose stored inputs are views. It computes only the elements that are within `liveCounts`. */
export function programKernel(
  compiled: Compiled,
  outputs: readonly View[],
  method: Method,
  liveCounts: readonly View[] = [],
): Kernel {
  const [{ count }] = outputs;
  const operands = new Map<number, Operand>();
  const uniforms = new Map<number, Uniform[]>();
  compiled.inputs.forEach((input, k) => {
    if (!compiled.used.has(k)) return;
    if (input.tag === 'stored') {
      const [name, view] = [nameOf(operands.size), viewOf(input.source)];
      operands.set(
        k,
        input.gathered || view.count !== count
          ? { name, view, reach: input.reach ?? (() => [0, view.count]) }
          : { name, view },
      );
    } else uniforms.set(k, input.tag === 'uniform' ? uniformsOf(input, k) : [START]);
  });
  const written = outputs.map((view, k): Operand => ({ name: nameOf(operands.size + k), view, written: true }));
  const limits = liveCounts.map((view, k) => whole(`limit${k || ''}`, view));
  const read = [...operands.values(), ...limits];
  for (const out of outputs) for (const { view, reach } of read) checkNoOverlap(out, view, !reach || count === 1);

  function load(memory: Memory, input: number, index?: string): Loaded {
    const operand = operands.get(input);
    if (operand) return memory.load(operand, index ?? (operand.reach ? '0u' : 'i'));
    return {
      lines: [],
      values: uniforms
        .get(input)!
        .map((uniform) => (uniform === START ? '(params.start + i)' : `params.${uniform.name}`)),
    };
  }

  const [present] = compiled.program.outputs;
  return {
    invocations: present === false ? 0 : count,
    operands: [...read, ...written],
    uniforms: [...new Set([...[...uniforms.values()].flat(), ...limits.map(() => START)])],
    tileable: !limits.length && present === true && !compiled.results.some(({ onlyWithin }) => onlyWithin?.length),
    print(memory) {
      const printer = new Printer(method);
      const live = limits.map((limit) => memory.load(limit, '0u'));
      const statements = printStatements(printer, compiled, (input, index) => load(memory, input, index));
      const body = [
        ...live.flatMap(({ lines, values }) => [...lines, `if (params.start + i >= ${values[0]}) { return; }`]),
        ...statements.lines,
        ...(statements.present ? [`if (!${statements.present}) { return; }`] : []),
        ...written.flatMap((out, k) => {
          const [stores, isLive] = [memory.store(out, 'i', statements.results[k]), statements.isLive[k]];
          return isLive ? block(`if (${isLive})`, stores) : stores;
        }),
      ];
      return { notes: printer.notes, helpers: printer.helpers, body };
    },
  };
}

/** The kernel of expressions over batches, each to its own output. */
export const formulaKernel = (nodes: readonly Node[], outputs: readonly View[], method: Method): Kernel =>
  programKernel(
    compile(
      outputs.map((view, k) => ({ ...view, node: nodes[k] })),
      'gpu',
    ),
    outputs,
    method,
  );
