// From expressions to a program for a back end: lowering, and then the passes.
import { RecentlyUsed } from '../cache.js';
import { dataPlacesOf, type Format } from '../data/elements.js';
import { fail } from '../errors.js';
import type { Program, Term, Value } from '../ir/instructions.js';
import { allInstructions } from '../ir/operands.js';
import { printProgram } from '../ir/print.js';
import { and, partsOf } from '../ir/terms.js';
import { scalarTypeOf, type ValueType } from '../ir/types.js';
import { eliminateDeadCode } from '../passes/dead-code.js';
import { runPasses } from '../passes/index.js';
import { roundoffOf, type Target } from '../passes/pass.js';
import { encodeEntries } from './codings.js';
import { describeInput, type Input } from './inputs.js';
import { GraphLowering, mixedTypes } from './lower.js';
import type { Node } from './node.js';

/** An expression, and how it is to be stored. */
export interface Output extends Format {
  readonly node: Node;
}

export interface Compiled {
  /** Its first output is the condition that the element has a value. The stored numbers of each result follow. */
  readonly program: Program;
  /** The IR as it was lowered, with its inputs. It is the same only where the program is, so every cache starts from it. */
  readonly key: string;
  /** All that the expressions name, and the numbers of those that the program turned out to need. */
  readonly inputs: readonly Input[];
  readonly used: ReadonlySet<number>;
  readonly results: readonly Format[];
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

/** A formula over arrays is lowered at each call, and the passes are most of the work of compiling. */
const programs = /* @__PURE__ */ new RecentlyUsed<Pick<Compiled, 'program' | 'used'>>(32);

export function compile(outputs: readonly Output[], target: Target): Compiled {
  const lowering = new GraphLowering(roundoffOf(target));
  const { builder, inputs } = lowering;
  const [numbers, types]: [Value[], ValueType[]] = [[], []];
  let present: Term = true;
  for (const output of outputs) {
    checkOutput(output);
    const type = scalarTypeOf(output.element.numberType);
    const lowered = lowering.lower(output.node, type);
    present = and(present, lowered.present);
    const values = encodeEntries(output.layout, lowered.entries).map((term) => builder.build(term, type));
    for (const term of output.element.numberType === 'complex' ? values.flatMap(partsOf) : values) {
      numbers.push(builder.build(term, type));
      types.push(type);
    }
  }
  const lowered = eliminateDeadCode({
    outputs: [builder.build(present), ...numbers],
    outputTypes: ['bool', ...types],
    instructions: builder.instructions,
  });
  const key = [...inputs.map((input, k) => `in${k}: ${describeInput(input)}`), printProgram(lowered)].join('\n');
  const finished = programs.obtain(`${target}\n${key}`, () => {
    const program = runPasses(lowered, target);
    return {
      program,
      used: new Set(allInstructions(program).flatMap((next) => (next.tag === 'load' ? next.input : []))),
    };
  });
  return { ...finished, key, inputs, results: outputs };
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
