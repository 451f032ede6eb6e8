// The stored form of a scheme: the paper's program text, under a line that gives the format's version.
import { describeOperations } from '../paper/count.js';
import { isNegated, type Term } from '../paper/program.js';
import { countConversions } from './report.js';
import { shapeOf, type Scheme } from './scheme.js';

/** Version 2 adds the word `convert` before a step. A program with no such step is still written as version 1. */
export const FORMAT_VERSION = 2;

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
 * @param scheme A scheme.
 * @returns The program text, with its format version.
 * @throws `type` if the argument is not a scheme.
 * @example
 * await writeFile('short.txt', writeScheme(reduceScheme(scheme).scheme));
 */
export function writeScheme(scheme: Scheme): string {
  const shape = shapeOf(scheme).join('x');
  const marked = new Set(scheme.conversions);
  const basis = marked.size ? `; ${countConversions(scheme)} of the additions change the basis` : '';
  return [
    `# rank23 program, version ${marked.size ? FORMAT_VERSION : 1}`,
    `# ${shape}: ${describeOperations(scheme)}${basis}`,
    ...scheme.steps.map(({ name, value }) => `${marked.has(name) ? 'convert ' : ''}${name} = ${format(value)}`),
    '',
  ].join('\n');
}
