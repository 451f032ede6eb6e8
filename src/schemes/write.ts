// The stored form of a scheme: the paper's program text, under a line that gives the format's version.
import { describeOperations } from '../program/count.js';
import { isNegated, type Term } from '../program/program.js';
import { shapeOf, type Scheme } from './scheme.js';

export const FORMAT_VERSION = 1;

function format(term: Term, loose: string = ''): string {
  if (typeof term !== 'object') return typeof term === 'number' && term < 0 ? `(${term})` : `${term}`;
  const [operator, ...operands] = term;
  if (loose.includes(operator)) return `(${format(term)})`;
  if (operator === '-') return `-${format(operands[0], '+-')}`;
  if (operator === '+')
    return operands.map((next, k) => (k && !isNegated(next) ? '+' : '') + format(next, '+')).join('');
  return format(operands[0], '+-') + operator + format(operands[1], '+-*/');
}

/**
 * A scheme as text that `readScheme` reads back.
 * @example
 * await writeFile('short.txt', writeScheme(reduceScheme(scheme).scheme));
 */
export function writeScheme(scheme: Scheme): string {
  return [
    `# rank23 program, version ${FORMAT_VERSION}`,
    `# ${shapeOf(scheme).join('x')}: ${describeOperations(scheme)}`,
    ...scheme.steps.map(({ name, value }) => `${name} = ${format(value)}`),
    '',
  ].join('\n');
}
