// What the generator must produce. A test asserts that each of these occurs, so that none can vanish unnoticed.
import { FUNCTIONS } from './functions.js';
import { REDUCERS } from './reducers.js';
import { isInteger, isTypeless } from './values.js';

/**
 * A feature of one node. The predicate gets its facts, those of its operands, and those of all that it is built from.
 */
const inNode =
  (op, predicate = () => true) =>
  ({ facts }) =>
    facts.some(
      (fact) =>
        (!op || fact.op === op) &&
        predicate(
          fact,
          fact.node.args.map((id) => facts[id]),
          [...fact.reaches].filter((id) => id !== fact.id).map((id) => facts[id]),
        ),
    );

const inOutput = (predicate) => (given) => given.outputs.some((output) => predicate(output, given));
const each = (items, name, feature) => Object.fromEntries(items.map((item) => [name(item), feature(item)]));
const events = (names) => each(names, String, (name) => (given) => given.events.has(name));

const gradientThrough = (op) =>
  inNode('gradient', (_, [, x], parts) => parts.some((part) => part.op === op && part !== x && part.reaches.has(x.id)));
const isComputed = ({ op }) => op in FUNCTIONS;
const differentiable = Object.values(FUNCTIONS)
  .filter(({ name }) => name !== 'identity')
  .map(({ name }) => name);

const EVERYWHERE = {
  ...each(
    Object.keys(FUNCTIONS),
    (name) => `function ${name}`,
    (name) => inNode(name),
  ),
  ...each(
    [...differentiable, 'gather', 'reduce', 'loop', 'call', 'gradient'],
    (op) => `gradient through ${op}`,
    gradientThrough,
  ),
  ...each(
    ['f32', 'i32', 'u32'].flatMap((type) => ['scalar', 'vector', 'matrix'].map((shape) => ({ type, shape }))),
    ({ type, shape }) => `arithmetic on a ${shape} of ${type}`,
    ({ type, shape }) => inNode('add', (fact) => fact.type === type && fact.shape === shape),
  ),
  ...each(['parameter', 'literal', 'indices'], String, (op) => inNode(op)),
  'infinite literal': inNode('literal', ({ node }) => !Number.isFinite(node.value)),
  'quotient of values with no type': inNode('div', ({ type }) => type === 'untyped'),
  'cast of a value with no type': inNode('u32', (_, [x]) => x.type === 'untyped'),
  'value with no type among integers': inNode(
    undefined,
    (fact, operands) =>
      isComputed(fact) && operands.some(({ type }, k) => type === 'untyped' && isInteger(fact.operandTypes[k])),
  ),
  'value with no type in an integer output': inOutput(({ value, type }) => isTypeless(value.type) && isInteger(type)),

  ...each(
    Object.keys(REDUCERS),
    (name) => `loop with ${name}`,
    (name) => inNode('loop', ({ node }) => node.reducer === name),
  ),
  'nested loops': inNode('loop', (fact, _, parts) =>
    parts.some(({ id, op }) => op === 'counter' && fact.scope.has(id)),
  ),
  'bounds from data': inNode('counter', (_, bounds) => bounds.some(({ op }) => op === 'batch')),
  'fold with several states': inNode('fold', ({ states }) => states.length > 1),
  ...events([
    'range that starts below zero',
    'range past the iteration limit',
    'fold that ends at once',
    'fold that ends early',
  ]),

  ...each(
    ['batch', 'reduce', 'gradient'],
    (op) => `gather from ${op}`,
    (op) => inNode('gather', (_, [source]) => source.op === op),
  ),
  'gather from an expression': inNode('gather', (_, [source]) => isComputed(source)),
  ...each(
    ['array', 'batch', 'elementIndex', 'counter', 'state'],
    (op) => `gather by ${op}`,
    (op) => inNode('gather', (_, [, index]) => index.op === op),
  ),
  ...events(['gather in range', 'gather out of range with otherwise', 'gather out of range without otherwise']),

  ...each(
    Object.keys(REDUCERS),
    (name) => `reduction with ${name}`,
    (name) => inNode('reduce', ({ node }) => node.reducer === name),
  ),
  ...each(
    Object.keys(REDUCERS),
    (name) => `${name} by index`,
    (name) => inNode('reduce', ({ node }) => node.reducer === name && node.targets > 0),
  ),
  ...each(
    ['order', 'starts', 'ends'],
    (bin) => `${bin} of bin`,
    (bin) => inNode('reduce', ({ node }) => node.bin === bin),
  ),
  'scatter-add from a loop': inNode('reduce', ({ binds, node }) => binds && !node.resolution),
  'scatter-add from a loop with a resolution': inNode('reduce', ({ binds, node }) => binds && node.resolution),
  'gradient through a scatter-add from a loop': inNode('gradient', (_, [, x], parts) =>
    parts.some((part) => part.op === 'reduce' && part.binds && part !== x && part.reaches.has(x.id)),
  ),
  'segmented reduction': inNode('reduce', ({ node }) => node.length > 1),
  ...each(
    ['array', 'batch'],
    (op) => `scatter-add by ${op}`,
    (op) => inNode('reduce', (_, [, by]) => by?.op === op),
  ),
  ...each(
    [0, 1],
    (count) => `reduction of ${count} terms`,
    (count) => inNode('reduce', ({ termCount }) => termCount === count),
  ),
  'reduction of over 64 terms': inNode('reduce', ({ termCount }) => termCount > 64),
  'two counts that are equal by accident': inNode(
    'reduce',
    ({ node, termCount }) => termCount > 1 && node.targets === termCount,
  ),
  ...events(['reduction with a term that is not ok']),

  ...each(
    ['gather', 'reduce', 'gradient', 'call'],
    (op) => `${op} inside a formula`,
    (op) => inNode(op, ({ scope }, _, parts) => parts.some((part) => part.op === 'input' && scope.has(part.id))),
  ),
  ...each(
    ['batch', 'parameter', 'gather', 'reduce', 'input'],
    (op) => `gradient by ${op}`,
    (op) => inNode('gradient', (_, [, x]) => x.op === op),
  ),
  jacobian: inNode('gradient', ({ isJacobian, order }) => isJacobian && order === 1),
  'jacobian of a gradient': inNode('gradient', ({ isJacobian, order }) => isJacobian && order === 2),
  "gradient through a gather from a formula's input": (given) =>
    inNode('gradient', (_, [, x], parts) =>
      parts.some(({ op, node }) => {
        const source = given.facts[node.args[0]];
        return op === 'gather' && source.op === 'input' && source !== x && source.reaches.has(x.id);
      }),
    )(given),
  'gradient by an expression': inNode('gradient', (_, [, x]) => isComputed(x)),
  ...each(
    [1, 2],
    (order) => `gradient of order ${order} of a sum`,
    (order) => inNode('gradient', (fact) => fact.isTotal && fact.order === order),
  ),
  ...each(
    [1, 2],
    (order) => `gradient of order ${order} for each element`,
    (order) => inNode('gradient', (fact) => !fact.isTotal && fact.order === order),
  ),

  'outputs of different counts': inOutput(
    ({ count }, { outputs }) => count > 1 && outputs.some((other) => other.count > count),
  ),
  'output in place': inOutput(({ into, index }) => into && !index),
};

const countIs =
  (predicate) =>
  ({ count, facts }) =>
    count && predicate(count.node.elements[0][0], Math.max(...facts.map((fact) => fact.count ?? 0)));

const IN_JOBS = {
  'scatter into a part': inOutput(({ index, margin }) => index && margin),
  'scatter into an input': inOutput(({ index, into }) => index && into),
  'option count of 0': countIs((count) => count === 0),
  'option count within the length': countIs((count, length) => count > 0 && count < length),
  'option count past the length': countIs((count, length) => count > length),
  'option count on a reduction': ({ limited }) => [...limited].some(({ op }) => op === 'reduce'),
  'option count on a gradient': (given) => given.count && inNode('gradient', ({ isTotal }) => isTotal)(given),
  'two scatters to one target': inOutput((output, { outputs }) =>
    outputs.some((other) => other !== output && output.index && output.into && other.into === output.into),
  ),
  'job that writes its count': inOutput(({ into }, { count }) => count && into === count),
  ...events(['element left as it was']),
};

const isLive = ({ op, node }) => op === 'batch' && node.args.length > 0;

const WITH_LIVE_COUNTS = {
  'reduction of a batch with a live count': inNode('reduce', (_, [terms]) => isLive(terms)),
  'gather from a batch with a live count': inNode('gather', (_, [source]) => isLive(source)),
  'gradient by a batch with a live count': inNode('gradient', (_, [, x]) => isLive(x)),
  'output with a live count': inOutput(({ live }) => live),
};

/** Ticks off the features that a runner should meet. `missing` holds those that no case has had yet. */
export function featureChecklist({ runner }) {
  const missing = new Map(
    Object.entries({ ...EVERYWHERE, ...(runner === 'jobs' && { ...IN_JOBS, ...WITH_LIVE_COUNTS }) }),
  );
  const tick = (given) => {
    for (const [name, occursIn] of missing) if (occursIn(given)) missing.delete(name);
  };
  return { missing, tick };
}
