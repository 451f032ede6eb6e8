import { expect, test } from 'vitest';
import { Builder } from '../../src/ir/builder.js';
import { paceGathers } from '../../src/passes/group-gathers.js';

/** Σ values[indices[k]], with every load first or with each beside its use. */
function sumOfGathers(terms, isChain) {
  const builder = new Builder();
  const read = (input, index) => builder.bind(['part', ['read', input, index], 0], 'u32');
  const own = builder.bind(['part', ['read', 'own'], 0], 'u32');
  const term = (k) => read('values', read('indices', ['+', own, k]));
  const all = Array.from({ length: terms }, (_, k) => k);
  const total = isChain
    ? all.reduce((before, k) => builder.bind(['+', before, term(k)], 'u32'), 0)
    : builder.bind(['+', ...all.map(term)], 'u32');
  return { inputs: ['own', 'indices', 'values'], steps: builder.steps, outputs: [total] };
}

/** A letter for each load, and a + for each addition of a loaded value. */
function outline({ steps }) {
  const values = new Map(steps.map(({ name, value }) => [name, value]));
  const isLoaded = (atom) => values.get(values.get(atom)?.[1])?.[1] === 'values';
  return steps
    .map(({ value: [operator, ...operands] }) =>
      operator === 'read' ? operands[0][0] : operator === '+' && operands.some(isLoaded) ? '+' : '',
    )
    .join('');
}

test.for([false, true])('gathers go in groups, each followed by its uses (a chain: %s)', (isChain) => {
  const program = sumOfGathers(64, isChain);
  const { steps } = paceGathers(program);
  expect(outline({ steps })).toMatch(/^oi{8}v{8}\+{7}(i{8}v{8}\+{8}){7}$/);
  expect(new Set(steps)).toEqual(new Set(program.steps));
  const places = new Map(steps.map(({ name }, k) => [name, k]));
  steps.forEach(({ value }, k) => value.slice(1).forEach((atom) => expect(places.get(atom) ?? -1).toBeLessThan(k)));
});

test('a program with few gathers keeps its order', () => {
  const program = sumOfGathers(8, false);
  expect(paceGathers(program)).toEqual(program);
});
