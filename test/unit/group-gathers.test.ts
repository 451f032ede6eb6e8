import { expect, test } from 'vitest';
import { Builder } from '../../src/ir/builder.js';
import { operandsOf } from '../../src/ir/operands.js';
import { resultOf, sum } from '../../src/ir/terms.js';
import { verifyProgram } from '../../src/ir/verify.js';
import { groupGathers } from '../../src/passes/group-gathers.js';

/** The inputs: the element's offset, the indices, and the values. */
const INPUTS = 'oiv';

/** Σ values[indices[k]], with every load first or with each beside its use. */
function sumOfGathers(terms, isChain) {
  const builder = new Builder();
  const load = (input, index) =>
    builder.build(resultOf({ tag: 'load', input: INPUTS.indexOf(input), index }, 0, 'u32'));
  const offset = load('o');
  const term = (k) => load('v', load('i', sum(offset, k)));
  const all = Array.from({ length: terms }, (_, k) => k);
  const total = isChain
    ? all.reduce((before, k) => builder.build(sum(before, term(k))), 0)
    : builder.build(sum(...all.map(term)));
  return { instructions: builder.instructions, outputs: [total], outputTypes: ['u32'] };
}

const isValue = (operand) => INPUTS[operand.of?.input] === 'v';

/** A letter for each load, and a + for each addition of a loaded value. */
const outline = ({ instructions }) =>
  instructions
    .map((next) => (next.tag === 'load' ? INPUTS[next.input] : operandsOf(next).some(isValue) ? '+' : ''))
    .join('');

test.for([false, true])('gathers go in groups, each followed by its uses (a chain: %s)', (isChain) => {
  const program = sumOfGathers(64, isChain);
  const grouped = groupGathers(program, 'gpu');
  expect(outline(grouped)).toMatch(/^oi{8}v{8}\+{7}(i{8}v{8}\+{8}){7}$/);
  expect(grouped.instructions).toHaveLength(program.instructions.length);
  verifyProgram(grouped);
});

test('a program with few gathers keeps its order', () => {
  const program = sumOfGathers(8, false);
  expect(groupGathers(program, 'gpu')).toBe(program);
});
