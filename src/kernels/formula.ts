// The kernel of a formula: each invocation loads what the program reads, runs it, and stores the results.
import { checkNoOverlap } from '../data/overlap.js';
import { isView, type Stored } from '../data/stored.js';
import type { View } from '../data/view.js';
import { fail } from '../errors.js';
import { compile, type Compiled } from '../expression/compile.js';
import type { Operand } from '../wgsl/kernel.js';
import type { UniformInput } from '../expression/inputs.js';
import type { Node } from '../expression/node.js';
import { valueOfUniform } from '../expression/uniforms.js';
import { range } from '../integers.js';
import { checkF32 } from '../wgsl/arithmetic.js';
import { START, whole, type Kernel, type Loaded, type Memory, type Uniform } from '../wgsl/kernel.js';
import { Printer } from '../wgsl/printer.js';
import type { Method } from '../wgsl/product.js';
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

/** The kernel of a program whose stored inputs are views. `liveCount` is one u32: how many elements to compute. */
export function programKernel(compiled: Compiled, outputs: readonly View[], method: Method, liveCount?: View): Kernel {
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
  const limit = liveCount && whole('limit', liveCount);
  const read = [...operands.values(), ...(limit ? [limit] : [])];
  for (const out of outputs) for (const { view, reach } of read) checkNoOverlap(out, view, !reach);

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
    uniforms: [...new Set([...[...uniforms.values()].flat(), ...(limit ? [START] : [])])],
    tileable: !limit && present === true,
    print(memory) {
      const printer = new Printer(method);
      const live = limit && memory.load(limit, '0u');
      const statements = printStatements(printer, compiled, (input, index) => load(memory, input, index));
      const body = [
        ...(live ? [...live.lines, `if (params.start + i >= ${live.values[0]}) { return; }`] : []),
        ...statements.lines,
        ...(statements.present ? [`if (!${statements.present}) { return; }`] : []),
        ...written.flatMap((out, k) => memory.store(out, 'i', statements.results[k])),
      ];
      return { notes: printer.notes, helpers: printer.helpers, body };
    },
  };
}

/** The outputs of one kernel have one count and do not overlap. What it reads element by element has that count too. */
export function checkCounts({ inputs }: Compiled, outputs: readonly View[]): void {
  const [{ count }] = outputs;
  outputs.forEach((view, k) => {
    if (view.count !== count)
      fail('length', `The outputs have ${count} and ${view.count} elements. Give them one count.`);
    for (const earlier of outputs.slice(0, k)) checkNoOverlap(view, earlier, false);
  });
  for (const input of inputs) {
    if (input.tag === 'stored' && !input.gathered && input.source.count !== count && input.source.count !== 1) {
      fail(
        'length',
        `An operand has ${input.source.count} elements and the output has ${count}. Use equal counts, one element for the whole batch, or sum.`,
      );
    }
  }
}

/** The kernel of expressions over batches, each to its own output. */
export function formulaKernel(
  nodes: readonly Node[],
  outputs: readonly View[],
  method: Method,
  liveCount?: View,
): Kernel {
  const compiled = compile(
    outputs.map((view, k) => ({ ...view, node: nodes[k] })),
    'gpu',
  );
  checkCounts(compiled, outputs);
  return programKernel(compiled, outputs, method, liveCount);
}
