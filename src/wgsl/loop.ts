// A loop as WGSL: a `var` for its counter and for each value of its state, and a `for` around its body.
// A short body that gathers is mostly waiting. Where its range is known, it is printed four times, so that the loads
// of four turns wait together. The turns keep their order, and so the results their bits.
import { range, roundDown } from '../integers.js';
import { OUTER } from '../passes/nest-loops.js';
import type { Atom, NumberType, SimpleProgram } from '../paper/program.js';
import { block } from './text.js';
import type { LoopSpelling } from './printer.js';

const TOGETHER = 4;

/** The most operations of a body that is repeated. */
const SHORT = 32;

const isMostlyWaiting = ({ steps }: SimpleProgram): boolean =>
  steps.filter(({ value: [operator] }) => operator !== 'part').length <= SHORT &&
  steps.some(({ value }) => value[0] === 'read' && value.length > 2) &&
  !steps.some(({ body, value: [operator] }) => body || operator === 'product' || operator === 'deposit');

export const printLoop: LoopSpelling['print'] = (
  { value: [, , end, ...given], body },
  own,
  [printer, read, spellings],
) => {
  const kinds = ['u32' as const, ...body!.kinds];
  const numberKind = (kind: NumberType | 'bool' = 'u32'): NumberType => (kind === 'bool' ? 'u32' : kind);
  const condition = (atom: Atom, k: number): string | undefined =>
    kinds[k] === 'bool' && typeof atom === 'number' ? `${Boolean(atom)}` : undefined;
  const texts = given.map((atom, k) => condition(atom, k) ?? own(atom, numberKind(kinds[k])).text);
  const variables = kinds.map(() => printer.local());
  const [counter, ...state] = variables;
  const outer = { lines: [], values: [...variables, ...texts.slice(kinds.length)] };
  const { lines, values } = printer.print(
    body!.program,
    body!.kinds.map(numberKind),
    (input, index) => (input === OUTER ? outer : read(input, index)),
    spellings,
  );
  // One value of the state may become another, so it is copied before any is assigned.
  const nexts = values.map((value, k) => {
    if (!state.slice(0, k).includes(value)) return condition(body!.program.outputs[k], k + 1) ?? value;
    const copy = printer.local();
    lines.push(`let ${copy} = ${value};`);
    return copy;
  });
  const turn = [...lines, state.map((name, k) => `${name} = ${nexts[k]};`).join(' ')];
  const until = (last: Atom): string => `${counter} < ${own(last, 'u32').text}`;
  const [from] = given;
  const grouped =
    typeof from === 'number' && typeof end === 'number' && isMostlyWaiting(body!.program)
      ? from + roundDown(end - from, TOGETHER)
      : from;
  const group = range(TOGETHER).flatMap(() => block('', [...turn, `${counter}++;`]));
  return {
    lines: [
      variables.map((name, k) => `var ${name} = ${texts[k]};`).join(' '),
      ...(grouped === from ? [] : block(`while (${until(grouped)})`, group)),
      ...(grouped === end ? [] : block(`for (; ${until(end)}; ${counter}++)`, turn)),
    ],
    values: variables,
  };
};
