// A loop as WGSL: a `var` for its counter and for each value of its state, and a `for` around its body.
import { OUTER } from '../program/nest.js';
import type { Atom, NumberKind } from '../program/program.js';
import { block } from './print.js';
import type { LoopSpelling } from './printer.js';

export const printLoop: LoopSpelling['print'] = (
  { value: [, , end, ...given], body },
  own,
  [printer, read, spellings],
) => {
  const kinds = ['u32' as const, ...body!.kinds];
  const numberKind = (kind: NumberKind | 'bool' = 'u32'): NumberKind => (kind === 'bool' ? 'u32' : kind);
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
  return {
    lines: [
      variables.map((name, k) => `var ${name} = ${texts[k]};`).join(' '),
      ...block(`for (; ${counter} < ${own(end, 'u32').text}; ${counter}++)`, [
        ...lines,
        state.map((name, k) => `${name} = ${nexts[k]};`).join(' '),
      ]),
    ],
    values: variables,
  };
};
