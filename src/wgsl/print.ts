// The printer: programs to WGSL statements, one `let` for each step, in the program's own order.
import { isNegated, type Step, type Term } from '../program/program.js';
import { matrixOf, type Arithmetic } from './arithmetic.js';

/**
 * Beyond the operators of a scheme, a formula may use `['matrix', …entries]`, and call a WGSL
 * function by giving its name as the operator.
 */
export function printTerm(term: Term, arithmetic: Arithmetic, rename: (name: string) => string = String): string {
  const print = (x: Term): string => printTerm(x, arithmetic, rename);
  const tight = (x: Term, loose: string): string =>
    typeof x === 'object' && loose.includes(x[0]) ? `(${print(x)})` : print(x);
  if (typeof term === 'string') return rename(term);
  if (typeof term === 'number') return arithmetic.literal(term);
  const [given, ...operands] = term;
  const operator = arithmetic.operators?.[given] ?? given;
  const [x, y] = operands;
  switch (operator) {
    case '+':
      return operands
        .map((next, k) => (!k ? print(next) : isNegated(next) ? `- ${tight(next[1], '+-')}` : `+ ${tight(next, '+')}`))
        .join(' ');
    case '-':
      // WGSL has no unary minus on u32, and reads two minus signs in a row as a decrement.
      return arithmetic.scalar === 'u32' ? `0u - ${tight(x, '+-')}` : `-(${print(x)})`;
    case '*':
    case '/':
      return `${tight(x, '+-')} ${operator} ${tight(y, '+-*/')}`;
    case 'matrix':
      return matrixOf(arithmetic, operands.map(print));
    default:
      return `${operator}(${operands.map(print).join(', ')})`;
  }
}

export function printSteps(
  steps: readonly Step[],
  arithmetic: Arithmetic,
  rename: (name: string) => string = String,
): string[] {
  return steps.map(({ name, value }) => `let ${rename(name)} = ${printTerm(value, arithmetic, rename)};`);
}

/** `head { … }`, with the body indented. */
export const block = (head: string, body: readonly string[]): string[] => [
  `${head} {`,
  ...body.map((line) => line && `  ${line}`),
  '}',
];
