import { verifyScheme } from 'rank23/schemes';
import { expect, test } from 'vitest';
import { DIRECT } from '../../src/paper/direct.js';
import { RANK23 } from '../../src/paper/table2.js';
import { countOperations } from '../../src/paper/count.js';
import { negate } from '../../src/paper/program.js';
import { evaluate } from '../../src/schemes/proof/evaluate.js';

const failures = (program) => [verifyScheme({ ...program, dimensions: [3, 3, 3] }).failure].filter(Boolean);

test('both built-in programs are the product, at the stated cost', () => {
  expect([...failures(RANK23), ...failures(DIRECT)]).toEqual([]);
  expect(countOperations(RANK23)).toEqual({
    multiplications: 23,
    additions: 59,
    negations: 0,
    scalings: 0,
    divisions: 0,
  });
  expect(countOperations(DIRECT)).toEqual({
    multiplications: 27,
    additions: 18,
    negations: 0,
    scalings: 0,
    divisions: 0,
  });
});

/** The term with each of its names negated in turn. */
const flips = (term) =>
  typeof term === 'string'
    ? [negate(term)]
    : term.flatMap((operand, k) => (k ? flips(operand).map((flipped) => term.with(k, flipped)) : []));

test('flipping any one sign fails the proof', () => {
  const damaged = RANK23.steps.flatMap((step, k) =>
    flips(step.value).map((value) => ({ ...RANK23, steps: RANK23.steps.with(k, { ...step, value }) })),
  );
  expect(damaged).toHaveLength(59 + 23 + RANK23.steps.length);
  expect(damaged.filter((program) => !failures(program).length)).toEqual([]);
});

test('the interpreter runs the program on numbers', () => {
  const numbers = { sum: (terms) => terms.reduce((x, y) => x + y), negate: (x) => -x, multiply: (x, y) => x * y };
  const inputs = [1, 11].flatMap((from) => Array.from({ length: 9 }, (_, k) => from + k));
  expect(evaluate(RANK23, numbers, inputs)).toEqual([90, 96, 102, 216, 231, 246, 342, 366, 390]);
});

test.for([
  ['nowhere', /Define 'nowhere'/],
  [['*', 'A0', ['*', 'A1', 'B0']], /not bilinear/],
  [['/', 'A0', 'B0'], /divides by an entry/],
  [['/', 'A0', 0], /by zero/],
  [['*', 0.1, 'A0'], /not exact/],
  [['sin', 'A0'], /malformed/],
])('the verifier refuses %j', ([value, message]) => {
  expect(() => failures({ ...DIRECT, steps: [{ name: 'x', value }, ...DIRECT.steps] })).toThrow(message);
});
