// The kernel of a formula: each invocation loads what the program reads, runs it, and stores the results.
import { checkNoOverlap } from '../data/overlap.js';
import type { View } from '../data/view.js';
import { fail } from '../errors.js';
import { lower, type Input, type Lowered } from '../expression/lower.js';
import { checkNumber, type Node, type Setting } from '../expression/node.js';
import { range } from '../integers.js';
import { checkF32 } from '../wgsl/arithmetic.js';
import { START, whole, type Kernel, type Loaded, type Memory, type Operand, type Uniform } from '../wgsl/kernel.js';
import { Printer } from '../wgsl/printer.js';
import type { Method } from '../wgsl/product.js';
import { printStatements } from './statements.js';

const nameOf = (k: number): string => 'abcdefgh'[k] ?? `operand${k}`;

const isStored = (input: Input): input is Input & { source: View } =>
  input.source !== 'index' && 'element' in input.source;

function uniformsOf({ name, source, word }: Input): Uniform[] {
  if (source === 'index') return [START];
  const { layout, live, values, mayNotWrap } = source as Setting;
  return range(layout.size).map((k) => ({
    name: `${name}_${k}`,
    type: word,
    live,
    value: () => checkF32(checkNumber(layout.positions.includes(k) ? values()[k] : 0, word, mayNotWrap)),
  }));
}

/** The kernel of a program whose stored sources are views. `limit` is one u32: how many elements to compute. */
export function programKernel(lowered: Lowered, outputs: readonly View[], method: Method, limit?: View): Kernel {
  const [{ count }] = outputs;
  const needed = lowered.inputs.filter(({ name }) => lowered.program.inputs.includes(name));
  const operands = new Map<Input, Operand>();
  for (const input of needed.filter(isStored)) {
    const [name, view] = [nameOf(operands.size), input.source];
    operands.set(
      input,
      input.gathered || view.count !== count
        ? { name, view, reach: view.reach ?? (() => [0, view.count]) }
        : { name, view },
    );
  }
  const written = outputs.map((view, k): Operand => ({ name: nameOf(operands.size + k), view, written: true }));
  const limiter = limit && whole('limit', limit);
  const read = [...operands.values(), ...(limiter ? [limiter] : [])];
  for (const out of outputs) for (const { view, reach } of read) checkNoOverlap(out, view, !reach);
  const uniforms = new Set([
    ...needed.filter((input) => !isStored(input)).flatMap(uniformsOf),
    ...(limit ? [START] : []),
  ]);

  function load(memory: Memory, input: Input, index?: string): Loaded {
    const operand = operands.get(input);
    if (operand) return memory.load(operand, index ?? (operand.reach ? '0u' : 'i'));
    if (input.source === 'index') return { lines: [], values: ['(params.start + i)'] };
    return { lines: [], values: uniformsOf(input).map(({ name }) => `params.${name}`) };
  }

  const [present] = lowered.program.outputs;
  return {
    invocations: present === 0 ? 0 : count,
    operands: [...read, ...written],
    uniforms: [...uniforms],
    tileable: !limit && present === 1,
    print(memory) {
      const printer = new Printer(method);
      const live = limiter && memory.load(limiter, '0u');
      const statements = printStatements(printer, lowered, (input, index) => load(memory, input, index));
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

/** The program of expressions over batches, each to its own output. */
export function lowerBatches(nodes: readonly Node[], outputs: readonly View[]): Lowered {
  const [{ count }] = outputs;
  outputs.forEach((view, k) => {
    if (view.count !== count)
      fail('length', `The outputs have ${count} and ${view.count} elements. Give them one count.`);
    for (const earlier of outputs.slice(0, k)) checkNoOverlap(view, earlier, false);
  });
  const lowered = lower(
    outputs.map((view, k) => ({ ...view, node: nodes[k] })),
    'gpu',
  );
  for (const { source, gathered } of lowered.inputs.filter(isStored)) {
    const own = source.count;
    if (!gathered && own !== count && own !== 1) {
      fail(
        'length',
        `An operand has ${own} elements and the output has ${count}. Use equal counts, one element for the whole batch, or sum.`,
      );
    }
  }
  return lowered;
}

export const formulaKernel = (nodes: readonly Node[], outputs: readonly View[], method: Method, limit?: View): Kernel =>
  programKernel(lowerBatches(nodes, outputs), outputs, method, limit);
