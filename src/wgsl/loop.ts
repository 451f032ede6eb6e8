// A loop as WGSL: a `var` for its counter and for each value of its state, and a `for` around its body.
// A short body that gathers is mostly waiting. Where its range is known, it is unrolled, so that the loads of several
// iterations wait together. The iterations keep their order, and so the results their bits.
import { fail } from '../errors.js';
import { range, roundDown } from '../integers.js';
import type { InstructionOf, Program, Value } from '../ir/instructions.js';
import { UNROLL } from '../ir/loops.js';
import { isGather } from '../ir/operands.js';
import type { ValueType } from '../ir/types.js';
import type { Loaded } from './kernel.js';
import { block } from './text.js';

/** The most operations of a body that is unrolled. */
const SHORT = 32;

/** WGSL nests statements 127 deep. Each loop takes two levels, and the function and its innermost statement some more. */
const DEEPEST_LOOP = 62;

const isMostlyWaiting = ({ instructions }: Program): boolean =>
  instructions.filter(({ tag }) => tag !== 'result' && tag !== 'argument').length < SHORT &&
  instructions.some(isGather) &&
  !instructions.some(({ tag }) => tag === 'loop' || tag === 'call' || tag === 'atomicAdd');

/** What a loop needs of the printer. */
export interface LoopPrinter {
  /** How many loops are around this one. */
  readonly depth: number;
  textOf(value: Value, type: ValueType): string;
  /** A new name for a local. */
  local(): string;
  /** The statements of the body and the text of its outputs, given that of its arguments. */
  printBody(body: Program, args: readonly string[]): Loaded;
}

export type PrintLoop = typeof printLoop;

export function printLoop(
  { from, to, initial, captured, body, guard }: InstructionOf<'loop'>,
  { depth, textOf, local, printBody }: LoopPrinter,
): Loaded {
  if (depth === DEEPEST_LOOP)
    fail('limit', `Loops are nested over ${DEEPEST_LOOP} deep, which WGSL does not take. Merge some of them into one.`);
  const firsts = [textOf(from, 'u32'), ...initial.map((value, k) => textOf(value, body.outputTypes[k]))];
  const variables = firsts.map(local);
  const [counter, ...state] = variables;
  const { lines, values } = printBody(body, [...variables, ...captured.map((value) => textOf(value, 'f32'))]);
  // One value of the state may become another, so it is copied before any is assigned.
  const next = values.map((value, k) => {
    if (!state.slice(0, k).includes(value)) return value;
    const copy = local();
    lines.push(`let ${copy} = ${value};`);
    return copy;
  });
  const iteration = [...lines, state.map((name, k) => `${name} = ${next[k]};`).join(' ')];
  const until = (end: Value): string =>
    `${counter} < ${textOf(end, 'u32')}${guard === undefined ? '' : ` && ${state[guard]} != 0u`}`;
  const unrolledTo =
    typeof from === 'number' && typeof to === 'number' && guard === undefined && isMostlyWaiting(body)
      ? from + roundDown(to - from, UNROLL)
      : from;
  const unrolled = range(UNROLL).flatMap(() => block('', [...iteration, `${counter}++;`]));
  return {
    lines: [
      variables.map((name, k) => `var ${name} = ${firsts[k]};`).join(' '),
      ...(unrolledTo === from ? [] : block(`while (${until(unrolledTo)})`, unrolled)),
      ...(unrolledTo === to ? [] : block(`for (; ${until(to)}; ${counter}++)`, iteration)),
    ],
    values: variables,
  };
}
