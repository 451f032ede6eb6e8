// A program that is too large for a software adapter, as several kernels. It is cut in the middle of its list of
// instructions, until each piece fits. The first piece stores the values that the second needs, which loads them.
import { formatOf, plainElement } from '../data/elements.js';
import { findLayout } from '../data/layouts.js';
import type { View } from '../data/view.js';
import { withUsedInputs, type Compiled } from '../expression/compile.js';
import type { Input } from '../expression/inputs.js';
import { rebuild } from '../ir/builder.js';
import type { Instruction, Value } from '../ir/instructions.js';
import { isGather, isInstruction, operandsOf } from '../ir/operands.js';
import { ifElse, lessThan, resultOf, typeOf } from '../ir/terms.js';
import { eliminateDeadCode } from '../passes/dead-code.js';
import type { Kernel } from '../wgsl/kernel.js';
import { Printer } from '../wgsl/printer.js';
import type { Method } from '../wgsl/product.js';
import type { Scratch } from '../wgsl/scratch.js';
import { countValues, MAX_SOFTWARE_VALUES } from '../wgsl/size.js';
import { programKernel } from './formula.js';
import { printStatements } from './statements.js';

/** Whether a value is cheaper to load again than to keep. */
const isLoaded = (value: Instruction): boolean =>
  value.tag === 'load' ? !isGather(value) : value.tag === 'result' && isInstruction(value.of) && isLoaded(value.of);

function halves(
  compiled: Compiled,
  outputs: readonly View[],
  scratch: Pick<Scratch, 'allocate'>,
): [Compiled, readonly View[]][] | undefined {
  const { program, inputs } = compiled;
  const computed = program.instructions.filter((next) => !isLoaded(next) && next.tag !== 'result');
  if (computed.length < 2) return undefined;
  const early = new Set<Value>(computed.slice(0, computed.length >> 1));
  for (const next of program.instructions) if (next.tag === 'result' && early.has(next.of)) early.add(next);
  const needed = new Set([
    ...program.instructions.flatMap((next) => (early.has(next) ? [] : operandsOf(next))),
    ...program.outputs,
  ]);
  const kept = program.instructions.filter((next) => early.has(next) && needed.has(next));

  const types = kept.map(({ type }) => (type === 'i32' || type === 'f32' ? type : 'u32'));
  const [{ count }] = outputs;
  const parent = scratch.allocate(count * kept.length, formatOf(findLayout('scalar'), 'u32'));
  const views = types.map((type, k): View => ({
    ...parent,
    element: plainElement(type),
    parent,
    count,
    offset: 4 * k,
    stride: 4 * kept.length,
  }));

  const first = rebuild(
    { ...program, outputs: [true, ...kept], outputTypes: ['bool', ...types] },
    (next) => next,
    (value) => (typeOf(value) === 'bool' && isInstruction(value) ? ifElse(value, 1, 0) : value),
  );
  const positions = new Map(kept.map((value, k) => [value, k]));
  const second = rebuild(program, (next, original) => {
    const k = positions.get(original);
    if (k === undefined) return next;
    const loaded = resultOf({ tag: 'load', input: inputs.length + k }, 0, types[k]);
    return original.type === 'bool' ? lessThan(0, loaded) : loaded;
  });
  const keptInputs = views.map((source): Input => ({ tag: 'stored', source, gathered: false }));
  return [
    [{ ...compiled, ...withUsedInputs(eliminateDeadCode(first)), results: views }, views],
    [{ ...compiled, ...withUsedInputs(eliminateDeadCode(second)), inputs: [...inputs, ...keptInputs] }, outputs],
  ];
}

function fitsSoftware(compiled: Compiled, method: Method): boolean {
  const printer = new Printer(method);
  const { lines } = printStatements(printer, compiled, () => ({ lines: [], values: Array(32).fill('x') }));
  // The rest is for the loads and stores, which are not printed here.
  return countValues(['fn main()', ...lines, ...printer.helpers.flat()].join('\n')) <= 0.75 * MAX_SOFTWARE_VALUES;
}

/** The kernels that run a program, which are one unless it is too large. */
export function programKernels(
  compiled: Compiled,
  outputs: readonly View[],
  method: Method,
  scratch: Pick<Scratch, 'allocate' | 'isSoftware'>,
  liveCounts?: readonly View[],
): Kernel[] {
  const pieces = scratch.isSoftware && !fitsSoftware(compiled, method) && halves(compiled, outputs, scratch);
  return pieces
    ? pieces.flatMap((piece) => programKernels(...piece, method, scratch, liveCounts))
    : [programKernel(compiled, outputs, method, liveCounts)];
}
