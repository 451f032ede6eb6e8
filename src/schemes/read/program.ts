// Program text: statements that build C from A and B, checked for being bilinear.
import { numbered, productProgram, type Step, type Term } from '../../paper/program.js';
import type { Conventions } from '../conventions.js';
import { checkSize, dimensionsOf, type Scheme } from '../scheme.js';
import { FORMAT_VERSION } from '../write.js';
import { standardNames } from './names.js';
import { inOrder } from './order.js';
import type { Statement } from './statements.js';
import { readTerm } from './term.js';
import { failAt, type Line } from './text.js';

/** What a value is linear in. */
type Kind = 'a constant' | 'a sum of A' | 'a sum of B' | 'a sum of products';

export function checkVersion(lines: readonly Line[]): void {
  for (const { number, comment } of lines) {
    const version = Number(/^# rank23 program, version (\d+)/.exec(comment)?.[1]);
    if (version > FORMAT_VERSION)
      failAt(
        number,
        `this is format version ${version}, and this release reads up to ${FORMAT_VERSION}. Upgrade rank23.`,
      );
  }
}

export function readProgram(given: readonly Statement[], conventions: Conventions): Scheme {
  const { statements, sizes } = standardNames(given, conventions);
  const kinds = new Map<string, Kind>();
  for (const letter of ['A', 'B'] as const)
    for (const name of numbered(letter, sizes[letter])) kinds.set(name, `a sum of ${letter}`);
  const outputs = new Set(numbered('C', sizes.C || 1));
  let line = 0;
  let rank = 0;

  function kindOf(term: Term): Kind {
    if (typeof term === 'number') return 'a constant';
    if (typeof term === 'string') return kinds.get(term)!;
    const [operator, ...operands] = term;
    const [x, ...rest] = operands.map(kindOf);
    const [y] = rest;
    if (operator === '+' || operator === '-') {
      const other = rest.find((kind) => kind !== x);
      return other ? failAt(line, `this adds ${x} to ${other}. A scheme keeps them apart.`) : x;
    }
    if (y === 'a constant') return x;
    if (operator === '/') failAt(line, `this divides by ${y}. Divide by constants only.`);
    if (x === 'a constant') return y;
    if ([x, y].toSorted().join() !== 'a sum of A,a sum of B')
      failAt(line, `this multiplies ${x} by ${y}. Multiply a sum of A by a sum of B.`);
    checkSize([1, 1, 1], ++rank);
    return 'a sum of products';
  }

  const steps = inOrder(statements, conventions).map((statement): Step => {
    const { name } = statement;
    ({ line } = statement);
    const value = readTerm(statement.value, line);
    const kind = kindOf(value);
    if (outputs.has(name) && kind !== 'a sum of products' && value !== 0)
      failAt(line, `${conventions.names.get(name) ?? name} is ${kind}. It must be a sum of products.`);
    kinds.set(name, kind);
    return { name, value };
  });

  ({ line } = statements.at(-1)!);
  const missing = [...outputs].findIndex((name) => !kinds.has(name));
  if (missing >= 0) {
    const which = conventions.names.size ? `entry ${missing + 1} of the ${outputs.size} of C` : `C${missing}`;
    failAt(
      line,
      `the program ends here and has not defined ${which}. Define every entry of C, and count A, B and C alike, from 0 or from 1.`,
    );
  }
  const dimensions =
    dimensionsOf(sizes.A, sizes.B, sizes.C) ??
    failAt(
      line,
      `the program ends here with ${sizes.A}, ${sizes.B} and ${sizes.C} entries of A, B and C, which fit no product. Look for a missing line or a wrong index, and count all three alike, from 0 or from 1.`,
    );
  const conversions = statements.filter(({ converts }) => converts).map(({ name }) => name);
  return { ...productProgram(steps, dimensions), dimensions, ...(conversions.length > 0 && { conversions }) };
}
