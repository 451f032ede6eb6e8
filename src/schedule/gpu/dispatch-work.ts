// How many elements one dispatch may compute. A driver resets a GPU on which one dispatch runs for about two seconds, so
// the work of a dispatch is bounded: its elements times the instructions that each runs, in all its iterations.
import type { Compiled } from '../../expression/compile.js';
import type { InstructionOf, Program, Value } from '../../ir/instructions.js';
import { MAX_ITERATIONS } from '../../ir/loops.js';
import { allInstructions, isGather, operandsOf } from '../../ir/operands.js';
import * as OPS from '../../ir/operations.js';
import { operandsIf } from '../../ir/simplify.js';

/** An integrated GPU runs about 2³⁸ instructions of one lane in a second. */
const MOST_INSTRUCTIONS = 2 ** 36;

/** An iteration counts as at least this many instructions, since even a short one waits for a load and a branch. */
const LEAST_PER_ITERATION = 16;

/** A composite operation that is still a call at this point is a guarded product. */
const PER_CALL = 160;

/** Fewer invocations than this all run at once on any GPU, so they would end no sooner. */
const LEAST_INVOCATIONS = 1024;

/** What is assumed of a range that differs by element, such as a list of neighbours. */
const ITERATIONS_OF_A_LIST = 64;

/** The instructions that one element runs. `varying` says which arguments of the program differ by element. */
function workOf(program: Program, inputs: Compiled['inputs'], varying: readonly boolean[]): number {
  const ofElement = new Set<Value>();
  const varies = (value: Value): boolean => ofElement.has(value);
  for (const next of program.instructions) {
    const input = next.tag === 'load' && !isGather(next) ? inputs[next.input] : undefined;
    const isOwn = input?.tag === 'index' || (input?.tag === 'stored' && input.source.count !== 1);
    if (isOwn || (next.tag === 'argument' ? varying[next.position] : operandsOf(next).some(varies)))
      ofElement.add(next);
  }

  /** A range that all elements share, and that is not known yet, may run over all of a batch that the loop gathers from. */
  function iterationsOf({ from, to: end, body }: InstructionOf<'loop'>): number {
    // A loop that would pass the limit of iterations ends where it begins.
    const [ifTooLong, ifEntered] = operandsIf(OPS.select, end);
    const to = ifTooLong === from ? ifEntered! : end;
    if (typeof to === 'number') return to - (typeof from === 'number' ? Math.min(from, to) : 0);
    if (varies(from) || varies(to)) return ITERATIONS_OF_A_LIST;
    const sources = allInstructions(body).flatMap((next) =>
      next.tag === 'load' && isGather(next) ? inputs[next.input] : [],
    );
    const counts = sources.map((input) => (input.tag === 'stored' ? input.source.count : 0));
    return Math.min(MAX_ITERATIONS, Math.max(ITERATIONS_OF_A_LIST, ...counts));
  }

  return program.instructions.reduce((work, next) => {
    if (next.tag === 'result' || next.tag === 'argument') return work;
    if (next.tag !== 'loop') return work + (next.tag === 'call' ? PER_CALL : 1);
    const ofArguments = [
      varies(next.from),
      ...next.initial.map(() => true),
      ...next.captured.map((value) => varies(value)),
    ];
    return work + iterationsOf(next) * Math.max(LEAST_PER_ITERATION, workOf(next.body, inputs, ofArguments));
  }, 0);
}

export const mostInvocationsOf = ({ program, inputs }: Compiled): number =>
  Math.max(LEAST_INVOCATIONS, MOST_INSTRUCTIONS / workOf(program, inputs, []));
