import { expect, test } from 'vitest';
import { Builder } from '../../src/ir/builder.js';
import { reduceOver } from '../../src/ir/loops.js';
import * as OPS from '../../src/ir/operations.js';
import { printProgram } from '../../src/ir/print.js';
import { and, apply, ifElse, lessThan, minus, negate, resultOf, sum, times } from '../../src/ir/terms.js';
import { verifyProgram } from '../../src/ir/verify.js';
import { ALL_PASSES, runPasses } from '../../src/passes/index.js';

const input = (number, type) => resultOf({ tag: 'load', input: number }, 0, type);
const [x, y, n] = [input(0, 'f32'), input(1, 'f32'), input(2, 'u32')];

/** The program whose outputs are `true` and what `make` gives. */
function programOf(make, type = 'f32') {
  const builder = new Builder();
  const output = builder.build(make(builder), type);
  return { instructions: builder.instructions, outputs: [true, output], outputTypes: ['bool', type] };
}

test('each row of the table of operations has the name that it is exported under', () => {
  for (const [name, operation] of Object.entries(OPS)) expect(operation.name).toBe(name);
});

test('the builder shares equal instructions, simplifies, and types a comparison as a condition', () => {
  const program = programOf(() =>
    ifElse(and(lessThan(n, 3), true), sum(times(x, y), times(y, x)), minus(times(x, 0), negate(y))),
  );
  expect(printProgram(program)).toBe(`%0 = load in1
%1: f32 = result[0] %0
%2 = load in0
%3: f32 = result[0] %2
%4: f32 = multiply %3, %1
%5: f32 = add %4, %4
%6 = load in2
%7: u32 = result[0] %6
%8: bool = less %7, 3
%9: f32 = select %1, %5, %8
return true: bool, %9: f32`);
  verifyProgram(program);
});

test('a constant takes the type of what it meets', () => {
  expect(printProgram(programOf(() => apply(OPS.toF32, times(n, -1))))).toContain('u32 = multiply %1, 4294967295');
  expect(programOf(() => apply(OPS.divide, 7, 2), 'i32').outputs[1]).toBe(3);
});

test('a loop gets a body, which takes what is loop-invariant as an argument', () => {
  const program = programOf((builder) => {
    const counter = builder.build({ tag: 'counter', type: 'u32', height: 1, from: 0, to: 5 });
    return reduceOver('sum', counter, times(times(x, y), apply(OPS.toF32, counter)), 'f32');
  });
  const [before, body] = printProgram(runPasses(program, 'cpu', ALL_PASSES)).split(/ = loop .*\n/);
  expect(before.match(/multiply/g)).toHaveLength(1);
  expect(body.match(/^ {2}.*multiply/gm)).toHaveLength(1);
  expect(body).toMatch(/f32 = argument\[2\]/);
});

test.for([
  ['a float and an integer', () => sum(x, n), /add f32, u32' has the wrong types/],
  ['a number as a condition', () => ifElse(x, y, 2), /select .* has the wrong types/],
  ['a condition as a number', () => times(lessThan(x, y), y), /multiply bool, f32' has the wrong types/],
  [
    'a float as an index',
    () => resultOf({ tag: 'load', input: 1, index: x }, 0, 'f32'),
    /load in1 f32' has the wrong types/,
  ],
  ['an output of another type', () => n, /output .* wrong type/],
  ['a value of another program', () => sum(x, new Builder().build(y)), /not defined before it/],
])('the verifier throws for %s', ([, make, message]) => {
  expect(() => verifyProgram(programOf(make))).toThrow(message);
});

test('the tests run the verifier between passes', () => {
  expect(() =>
    runPasses(
      programOf(() => sum(x, n)),
      'gpu',
      ALL_PASSES,
    ),
  ).toThrow(/After lower: .*wrong types/);
});
