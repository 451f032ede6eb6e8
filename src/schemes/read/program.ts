// The paper's program text: `name = value` on each line, reading A0…, B0… and defining C0….
import { numbered, productProgram, type Step, type Term } from '../../program/program.js';
import { checkSize, dimensionsOf, MAX_DIMENSION, type Scheme } from '../scheme.js';
import { FORMAT_VERSION } from '../write.js';
import { readTerm } from './term.js';
import { failAt, quote, type Line } from './text.js';

/** What a value is linear in. */
type Kind = 'a constant' | 'a sum of A' | 'a sum of B' | 'a sum of products';

const ENTRY = /^([ABC])(0|[1-9]\d*)$/;

function checkVersion(lines: readonly Line[]): void {
  for (const { number, comment } of lines) {
    const version = Number(/^# rank23 program, version (\d+)/.exec(comment)?.[1]);
    if (version > FORMAT_VERSION)
      failAt(
        number,
        `this is format version ${version}, and this release reads up to ${FORMAT_VERSION}. Upgrade rank23.`,
      );
  }
}

export function readProgram(lines: readonly Line[]): Scheme {
  checkVersion(lines);
  const kinds = new Map<string, Kind>();
  const sizes: Record<string, number> = { A: 0, B: 0, C: 0 };
  let line = 0;
  let rank = 0;

  /** The letter of a name that is an entry of A, B or C. */
  const noteEntry = (name: string): string | undefined => {
    const [, letter, index] = ENTRY.exec(name) ?? [];
    if (Number(index) >= MAX_DIMENSION ** 2)
      failAt(line, `${quote(name)} is past the limit of ${MAX_DIMENSION ** 2} entries. Use a smaller scheme.`);
    if (letter) sizes[letter] = Math.max(sizes[letter], Number(index) + 1);
    return letter;
  };

  function kindOf(term: Term): Kind {
    if (typeof term === 'number') return 'a constant';
    if (typeof term === 'string') {
      const letter = noteEntry(term);
      if (letter === 'A' || letter === 'B') return `a sum of ${letter}`;
      return (
        kinds.get(term) ??
        failAt(
          line,
          `${quote(term)} is not defined. Define it on an earlier line; the entries are A0, A1, … and B0, B1, ….`,
        )
      );
    }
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

  const steps = lines.flatMap(({ number, text }): Step[] => {
    if (!text) return [];
    line = number;
    const [, name, right] =
      /^([A-Za-z]\w{0,63})\s*:?=(.*)$/.exec(text) ?? failAt(line, `${quote(text)} is not of the form name = value.`);
    const value = readTerm(right, line);
    const kind = kindOf(value);
    const letter = noteEntry(name);
    if (kinds.has(name) || (letter && letter !== 'C'))
      failAt(line, `${quote(name)} already has a value. Use a new name.`);
    if (letter && kind !== 'a sum of products' && value !== 0)
      failAt(line, `${name} is ${kind}. It must be a sum of products.`);
    kinds.set(name, kind);
    return [{ name, value }];
  });

  const missing = numbered('C', sizes.C || 1).find((name) => !kinds.has(name));
  if (missing) failAt(line, `the program ends here and has not defined ${missing}. Define every entry of C.`);
  const dimensions =
    dimensionsOf(sizes.A, sizes.B, sizes.C) ??
    failAt(
      line,
      `the program ends here with ${sizes.A}, ${sizes.B} and ${sizes.C} entries of A, B and C, which fit no product. Look for a missing line or a wrong index.`,
    );
  return { ...productProgram(steps, dimensions), dimensions };
}
