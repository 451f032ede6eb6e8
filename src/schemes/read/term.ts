// Arithmetic on one line: names, numbers, + − * /, brackets, and factors side by side as in print.
import { negate, sum, type Term } from '../../paper/program.js';
import { MAX_NESTING } from '../scheme.js';
import { failAt, quote, readNumber } from './text.js';

const MAX_TOKENS = 20_000;

export function readTerm(text: string, line: number): Term {
  const tokens = text.replace(/[;,.]$/, '').match(/[A-Za-z]\w*|\d+(?:\.\d+)?|\S/gu) ?? [];
  if (tokens.length > MAX_TOKENS)
    failAt(line, `there are over ${MAX_TOKENS} symbols on this line, the limit. Split it.`);
  let at = 0;
  const expected = (what: string): never =>
    failAt(line, `expected ${what}, but found ${tokens[at] ? quote(tokens[at]) : 'the end of the line'}.`);
  const take = (...choices: string[]): string | undefined => (choices.includes(tokens[at]) ? tokens[at++] : undefined);

  function readFactor(depth: number): Term {
    if (depth > MAX_NESTING)
      failAt(line, `brackets or factors are nested over ${MAX_NESTING} deep, the limit. Name some of the parts.`);
    if (take('-')) return negate(readFactor(depth + 1));
    if (take('(')) {
      const inner = readSum(depth + 1);
      return take(')') ? inner : expected("')'");
    }
    if (/^[A-Za-z]/.test(tokens[at] ?? '')) return tokens[at++];
    if (!/^\d/.test(tokens[at] ?? '')) expected('a name, a number or a bracket');
    const [top, bottom] = readNumber(tokens[at++], line).map(Number);
    return bottom === 1 ? top : ['/', top, bottom];
  }

  function readProduct(depth: number): Term {
    let product = readFactor(depth);
    for (let level = depth + 1; /^[*/(A-Za-z]/.test(tokens[at] ?? ''); level++) {
      const [operator, factor] = [take('*', '/') ?? '*', readFactor(level)];
      if (operator === '/' && factor === 0) failAt(line, 'this divides by zero. Use another divisor.');
      product = [operator, product, factor];
    }
    return product;
  }

  function readSum(depth: number): Term {
    const terms: Term[] = [];
    for (let sign: string | undefined = take('+', '-') ?? '+'; sign; sign = take('+', '-')) {
      const term = readProduct(depth);
      terms.push(sign === '-' ? negate(term) : term);
    }
    return sum(...terms);
  }

  const term = readSum(0);
  if (at < tokens.length) expected('an operator or the end of the line');
  return term;
}
