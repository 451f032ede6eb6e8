// From expressions to a program for a back end: lowering, and then the passes.
import { RecentlyUsed } from '../cache.js';
import { dataPlacesOf, type Format } from '../data/elements.js';
import type { Stored } from '../data/stored.js';
import { fail } from '../errors.js';
import type { Program, Term, Value } from '../ir/instructions.js';
import { allInstructions } from '../ir/operands.js';
import { printProgram } from '../ir/print.js';
import { and, ifElse, lessThan, nanIf, not, or, partsOf } from '../ir/terms.js';
import { invalidOf, scalarTypeOf } from '../ir/types.js';
import { eliminateDeadCode } from '../passes/dead-code.js';
import { ELEMENTWISE_PASSES, runPasses } from '../passes/index.js';
import { roundoffOf, type Target } from '../passes/pass.js';
import type { PrintLoop } from '../wgsl/loop.js';
import type { Surroundings } from '../wgsl/printer.js';
import { ELEMENT_INDEX, loadNode, over } from './build.js';
import { encodeEntries } from './codings.js';
import { overran } from './flags.js';
import { describeInput, type Input } from './inputs.js';
import { GraphLowering, mixedTypes } from './lower.js';
import type { Node } from './node.js';
import type { LoopSupport } from './scheduler.js';

/** An expression, and how it is to be stored. */
export interface Output extends Format {
  readonly node: Node;
  /** It is for a later stage, which has its flags from elsewhere. So its numbers are stored whatever they are. */
  readonly isScratch?: boolean;
  /** Live counts that the other outputs do not have. */
  readonly onlyWithin?: readonly Stored[];
}

export interface Compiled extends Pick<Surroundings, 'printAtomicAdd'> {
  /**
   * Its first output is the condition that the element is present. The stored numbers of each result follow, and then
   * for each result that has `onlyWithin`, the condition that the element is within those.
   */
  readonly program: Program;
  /** The IR as it was lowered, with its inputs. It is the same only where the program is, so every cache starts from it. */
  readonly key: string;
  /** All that the expressions name, and the numbers of those that the program turned out to need. */
  readonly inputs: readonly Input[];
  readonly used: ReadonlySet<number>;
  readonly results: readonly Omit<Output, 'node'>[];
  readonly printLoop?: PrintLoop;
}

function checkOutput({ node: { shape, type }, layout, element }: Output): void {
  if (shape !== layout.shape) {
    fail(
      'shape',
      `The result is a ${shape} and layout '${layout.name}' holds a ${layout.shape}. Give the output a ${shape} layout.`,
    );
  }
  if (type === 'complex' && element.numberType !== 'complex') mixedTypes(type, element.numberType);
}

export const withUsedInputs = (program: Program): Pick<Compiled, 'program' | 'used'> => ({
  program,
  used: new Set(allInstructions(program).flatMap((next) => (next.tag === 'load' ? next.input : []))),
});

/** A formula over arrays is lowered at each call, and the passes are most of the work of compiling. */
const programs = /* @__PURE__ */ new RecentlyUsed<Pick<Compiled, 'program' | 'used'>>(32);

/** The stored numbers of an output, and the condition that it does not keep the element from being written. */
function lowerOutput(lowering: GraphLowering, output: Output): { numbers: Value[]; present: Term; isLive: Term } {
  const { builder } = lowering;
  const { node, layout, element, isScratch, onlyWithin = [] } = output;
  checkOutput(output);
  const type = scalarTypeOf(element.numberType);
  const lowered = lowering.lower(node, type);
  const values = encodeEntries(layout, lowered.entries).map((term) => builder.build(term, type));
  const numbers =
    element.numberType === 'complex' ? values.flatMap(partsOf).map((term) => builder.build(term)) : values;
  const u32 = (scalar: Node): Value => lowering.lower(scalar, 'u32').entries[0];
  const isLive = onlyWithin.reduce<Term>(
    (all, count) => and(all, lessThan(u32(ELEMENT_INDEX), u32(loadNode(count)))),
    true,
  );
  if (isScratch) return { numbers, present: true, isLive };
  const isOverrun = lowering.hasLoops && overran(numbers, lowered);
  const isInvalid = builder.build(or(not(lowered.valid), isOverrun));
  return {
    numbers: numbers.map((number) =>
      builder.build(type === 'f32' ? nanIf(isInvalid, number) : ifElse(isInvalid, invalidOf(type), number), type),
    ),
    present: or(or(lowered.present, isOverrun), not(isLive)),
    isLive,
  };
}

export function compile(
  outputs: readonly Output[],
  target: Target,
  loops: LoopSupport | undefined = over(outputs.map(({ node }) => node)).scheduler?.loops,
): Compiled {
  const lowering = new GraphLowering(roundoffOf(target));
  const { builder, inputs } = lowering;
  const all = outputs.map((output) => lowerOutput(lowering, output));
  const present = all.reduce<Value>((every, output) => builder.build(and(every, output.present)), true);
  const conditions = all.filter((_, k) => outputs[k].onlyWithin?.length).map(({ isLive }) => builder.build(isLive));
  const types = all.flatMap(({ numbers }, k) => numbers.map(() => scalarTypeOf(outputs[k].element.numberType)));
  const lowered = eliminateDeadCode({
    instructions: builder.instructions,
    outputs: [present, ...all.flatMap(({ numbers }) => numbers), ...conditions],
    outputTypes: ['bool', ...types, ...conditions.map(() => 'bool' as const)],
  });
  const key = [...inputs.map((input, k) => `in${k}: ${describeInput(input)}`), printProgram(lowered)].join('\n');
  const list = loops?.passes ?? ELEMENTWISE_PASSES;
  const finished = programs.obtain(`${target} ${list.length}\n${key}`, () =>
    withUsedInputs(runPasses(lowered, target, list)),
  );
  return { ...finished, key, inputs, results: outputs, printLoop: loops?.printLoop };
}

export const usedInputsOf = ({ inputs, used }: Compiled): Input[] => inputs.filter((_, k) => used.has(k));

/** The outputs after the first, for each result by their place in its element. Padding is a hole. */
export function placeOutputs<T>({ results }: Compiled, outputs: readonly T[]): T[][] {
  let next = 1;
  return results.map((format) => {
    const placed: T[] = [];
    for (const at of dataPlacesOf(format)) placed[at] = outputs[next++];
    return placed;
  });
}
