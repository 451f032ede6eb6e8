// The type checker for expressions. It says which nodes the library must accept, and gives the facts about each.
//
// A node is { op, args, ... }, where args are the positions of earlier nodes. `op` names a row of FUNCTIONS, or one of:
//
// batch         { shape, type, elements }   [counter of a live count?]
// parameter     { shape, entries }
// literal       { value }
// array         { elements }                An array of indices.
// elementIndex
// indices       { count }
// gather                                    [source, index, otherwise?]
// reduce        { reducer, length?, targets? }   [terms, by?]
// reduce        { reducer: 'sum', targets, resolution? }   [terms, by, counter?]   It stores no terms.
// reduce        { bin, targets }            [a literal, by]   `bin` names one of the results of that function.
// counter                                   [from?, to]
// loop          { reducer }                 [counter, body]
// state         { type }                    [counter, first value]
// fold                                      [counter, state, next value, state, next value, ..., condition?]
// result        { position }                [fold]
// input         { formula }                 [what the formula is given]
// call          { formula }                 [body], which binds the inputs that have the same `formula`
// gradient                                  [scalar, x]   With a vector for the scalar, it is a jacobian.
//
// The facts about a node are its shape and type, and:
//
// count         Its number of elements, or undefined if it is made from no batch.
// varies        Whether it may differ from element to element.
// scope         The counters, states and inputs that it uses and that are not yet bound.
// reaches       All nodes that it is built from, itself included.
// reads         Those of them that it reads element by element.
// whole         For a value with no type: 'natural', 'whole' or 'quotient' if it is made only from such literals.
// operandTypes  The type in which each operand is used.
import { FUNCTIONS } from './functions.js';
import { REDUCERS } from './reducers.js';
import { isInteger, isTypeless } from './values.js';

/** Throws a rejection: the program is ill typed, or the tester does not cover it. A stack trace would be slow. */
export function demand(condition, reason) {
  if (!condition) throw { isRejection: true, reason };
}

/** The result of `action`, or undefined if it is rejected. */
export function unlessRejected(action) {
  try {
    return action();
  } catch (thrown) {
    if (thrown.isRejection) return undefined;
    throw thrown;
  }
}

export const broadcasts = (count) => count === undefined || count === 1;

export function commonCount(counts) {
  const [count, other] = new Set(counts.filter((each) => !broadcasts(each)));
  demand(other === undefined, 'The counts differ.');
  return count ?? counts.find((each) => each === 1);
}

function union(sets) {
  const all = new Set();
  for (const set of sets) for (const member of set) all.add(member);
  return all;
}

const WHOLENESS = [undefined, 'quotient', 'whole', 'natural'];
const leastWhole = (levels) => WHOLENESS[Math.min(...levels.map((level) => WHOLENESS.indexOf(level)))];
const wholenessOf = (values) =>
  leastWhole(values.map((value) => (Number.isInteger(value) ? (value < 0 ? 'whole' : 'natural') : undefined)));

/** Whether a value may be used in `type` with no cast. A constant must have the same value in integers as in reals. */
export function fits(fact, type, wraps = false) {
  if (!isTypeless(fact.type)) return fact.type === type;
  if (!isInteger(type)) return true;
  if (fact.type === 'untyped') return fact.whole !== undefined;
  return fact.whole === 'natural' || (fact.whole === 'whole' && (type === 'i32' || (wraps && fact.op === 'literal')));
}

const typelessFrom = (operands) => (operands.every(({ type }) => type === 'constant') ? 'constant' : 'untyped');

function commonType(operands, wraps) {
  const type = operands.find((fact) => !isTypeless(fact.type))?.type ?? typelessFrom(operands);
  demand(
    operands.every((fact) => fits(fact, type, wraps)),
    'The types differ.',
  );
  return type;
}

/** The type in which an index is used. An array must be within `targets`, if that is given. */
export function indexType(index, targets) {
  demand(index.shape === 'scalar' && (isInteger(index.type) || fits(index, 'u32')), 'An index is no integer.');
  if (index.op === 'array' && targets !== undefined)
    demand(
      index.node.elements.every(([value]) => value >= 0 && value < targets),
      'An array is out of range.',
    );
  return isInteger(index.type) ? index.type : 'u32';
}

const isOutsideLoops = (fact, facts) => [...fact.scope].every((id) => facts[id].op === 'input');

function applyFunction(node, operands) {
  const row = FUNCTIONS[node.op];
  const signature = row.signatures.find(
    (each) =>
      each.operands.length === operands.length && each.operands.every((shape, k) => shape === operands[k].shape),
  );
  demand(signature && Boolean(row.options) === (node.option !== undefined), 'No signature fits.');
  const values = node.op === 'select' ? operands.slice(0, 2) : operands;
  let type = commonType(values, row.wraps);
  const needsFloats = row.floats || ['quaternion', 'transform'].includes(signature.result);
  demand(!needsFloats || !isInteger(type), 'The function takes only floats.');
  demand(
    type !== 'constant' || fits(operands[0] ?? { type }, row.result ?? type),
    'The type cannot hold the constant.',
  );
  const operandTypes = operands.map((fact, k) => (k < values.length ? type : fact.type));
  if (isTypeless(type)) type = typelessFrom(operands);
  if (row.result && !(row.result === 'untyped' && type === 'constant')) type = row.result;
  // A quotient of constants may be computed in integers, and a parameter may adapt to integers.
  const isOpen = (fact) =>
    fact.type === 'constant' && (fact.whole === 'quotient' || (type === 'untyped' && fact.op !== 'literal'));
  const whole =
    row.result === 'untyped'
      ? 'natural'
      : leastWhole([row.keeps, ...values.map((fact) => (isOpen(fact) ? undefined : fact.whole))]);
  return { shape: signature.result, type, whole, operandTypes };
}

function reduced({ reducer }, terms, type) {
  demand(terms.shape === 'scalar' || !REDUCERS[reducer].scalars, 'The reducer takes only scalars.');
  const keepsWhole = reducer === 'sum' && type === 'untyped' && (terms.type === 'untyped' || terms.op === 'literal');
  return { shape: terms.shape, type: REDUCERS[reducer].result ?? type, whole: keepsWhole ? terms.whole : undefined };
}

/** The reductions, gathers and gradients of sums through which a derivative by x may pass from element to element. */
function crossingsBetween(scalar, x, facts) {
  const depends = new Map([[x, true]]);
  const visit = (fact) => {
    if (!depends.has(fact)) {
      const stops = isInteger(fact.type) || fact.op === 'stopGradient' || fact.op === 'state';
      depends.set(fact, !stops && fact.node.args.map((id) => visit(facts[id])).includes(true));
    }
    return depends.get(fact);
  };
  visit(scalar);
  const crosses = ({ op, isTotal, node }) =>
    op === 'reduce' || isTotal || (op === 'gather' && depends.get(facts[node.args[0]]));
  return [...depends.keys()].filter((fact) => fact !== x && depends.get(fact) && crosses(fact));
}

/** Whether the scalar is built from x other than through the first value of a state, which a gradient holds still. */
const isBuiltFrom = (fact, x, facts) =>
  fact === x ||
  (fact.op !== 'state' &&
    fact.op !== 'counter' &&
    fact.reaches.has(x.id) &&
    fact.node.args.some((id) => isBuiltFrom(facts[id], x, facts)));

function gradient(_, [scalar, x], facts) {
  const isJacobian = scalar.shape === 'vector' && x.shape === 'vector';
  demand((scalar.shape === 'scalar' || isJacobian) && scalar.type === 'f32', 'The scalar is no float.');
  demand(x.type === 'f32' || x.op === 'parameter', 'The variable is no float.');
  demand(
    [...x.scope].every((id) => scalar.scope.has(id)) && isBuiltFrom(scalar, x, facts),
    'The scalar is not built from x.',
  );
  const between = [...scalar.reaches].map((id) => facts[id]).filter((fact) => fact !== x && fact.reaches.has(x.id));
  demand(!between.some(({ op }) => op === 'fold'), 'A gradient cannot pass through a fold.');
  const earlier = between.filter(({ op }) => op === 'gradient');
  const order = 1 + Math.max(0, ...earlier.map((fact) => fact.order));
  const isFinal = (fact) => [...fact.reaches].some((id) => FUNCTIONS[facts[id].op]?.once);
  demand(order <= 2 && !earlier.some(isFinal), 'The order of the gradient is too high.');

  const crossings = crossingsBetween(scalar, x, facts);
  const common = { shape: isJacobian ? 'matrix' : x.shape, type: 'f32', order, isJacobian };
  const isReadReduction = ({ id, op, isTotal }) => (op === 'reduce' || isTotal) && scalar.reads.has(id);
  if (!isJacobian && scalar.count === 1 && !scalar.varies && between.some(isReadReduction)) {
    demand(crossings.length === 0 || crossings.some(isReadReduction), 'The scalar gathers x and has no sum of it.');
    demand(isOutsideLoops(scalar, facts), 'A loop cannot hold a reduction.');
    demand(!broadcasts(x.count) || !x.varies, 'The variable has no count of its own.');
    return { ...common, isTotal: true, count: x.count ?? 1, varies: !broadcasts(x.count), reads: new Set() };
  }
  demand(crossings.length === 0, 'A gradient for each element cannot cross elements.');
  demand(commonCount([scalar.count, x.count]) === scalar.count, 'The scalar has fewer elements than x.');
  return { ...common, varies: scalar.varies, reads: new Set(scalar.reads) };
}

export const isAtomic = ({ args, resolution }) => args.length === 3 || resolution !== undefined;

const stored = (count) => ({ count, varies: count !== 1, reads: new Set() });
const alias = ({ shape, type, whole }) => ({ shape, type, whole });

/** Each rule gives the facts that differ from those of an elementwise function of the operands. */
const RULES = {
  batch({ shape, type, elements }, [counter]) {
    if (counter) demand(isCounterBatch(counter) && elements.length > 1, 'A live count is a batch of one u32.');
    return { shape, type, ...stored(elements.length) };
  },
  parameter: ({ shape, entries }) => ({ shape, type: 'constant', whole: wholenessOf(entries) }),
  literal: ({ value }) => ({ shape: 'scalar', type: 'constant', whole: wholenessOf([value]) }),
  array: ({ elements }) => ({ shape: 'scalar', type: 'i32', ...stored(elements.length) }),
  elementIndex: () => ({ shape: 'scalar', type: 'u32', varies: true }),

  indices: ({ count }) => ({ shape: 'scalar', type: 'u32', ...stored(count) }),

  gather(_, [source, index, otherwise], facts) {
    demand(source.count !== undefined && isOutsideLoops(source, facts), 'The source has no elements of its own.');
    demand(!otherwise || ['scalar', source.shape].includes(otherwise.shape), 'The shape of otherwise differs.');
    const type = commonType(otherwise ? [source, otherwise] : [source]);
    demand(source.type !== 'untyped' || !isInteger(type), 'The source has no type.');
    const operandTypes = [type, indexType(index, otherwise ? undefined : source.count), type];
    return { shape: source.shape, type, operandTypes, ...elementwise(otherwise ? [index, otherwise] : [index]) };
  },

  reduce(node, operands, facts) {
    const [terms, by, counter] = operands;
    const termCount = commonCount(operands.map(({ count }) => count));
    const isOutside = ({ scope }) => [...scope].every((id) => id === counter?.id || facts[id].op === 'input');
    demand(termCount !== undefined && operands.every(isOutside), 'The terms have no count.');
    demand(by ? node.targets >= 0 && !node.length : node.targets === undefined, 'The options conflict.');
    demand(!node.length || termCount % node.length === 0, 'The segments do not fit.');
    demand(!isAtomic(node) || (by && node.reducer === 'sum'), 'Only a scatter-add is atomic.');
    demand(!counter || counter.op === 'counter', 'A loop needs a counter.');
    demand(!node.resolution || !isInteger(terms.type), 'Integers take no resolution.');
    demand(!node.bin || (terms.op === 'literal' && by && !isAtomic(node)), 'bin has no terms.');
    const type = node.resolution ? 'f32' : isTypeless(terms.type) ? 'untyped' : terms.type;
    return {
      ...(node.bin ? { shape: 'scalar', type: 'u32' } : reduced(node, terms, type)),
      ...stored(node.bin === 'order' ? termCount : (node.targets ?? (node.length ? termCount / node.length : 1))),
      termCount,
      operandTypes: [terms.type, by && indexType(by, node.bin ? undefined : node.targets), 'u32'],
      binds: counter && [counter.id],
    };
  },

  counter(_, bounds) {
    demand(
      bounds.every((bound) => bound.type !== 'untyped' || bound.whole === 'natural'),
      'A bound may be negative.',
    );
    const isConstant = bounds.every(({ type }) => type === 'constant');
    return {
      shape: 'scalar',
      type: 'u32',
      operandTypes: bounds.map((bound) => indexType(bound)),
      isConstant,
      isVariable: true,
    };
  },

  loop(node, [counter, body]) {
    demand(counter.op === 'counter', 'A loop needs a counter.');
    const type = body.type === 'constant' && !counter.isConstant ? 'untyped' : body.type;
    return { ...reduced(node, body, type), binds: [counter.id] };
  },

  state({ type }, [counter, first]) {
    demand(counter.op === 'counter' && !first.scope.has(counter.id), 'A state needs a counter.');
    demand(first.type !== 'untyped' && fits(first, type), 'The first value has another type.');
    return { shape: first.shape, type, operandTypes: ['u32', type], isVariable: true };
  },

  fold(_, [counter, ...pairs], facts) {
    const condition = pairs.length % 2 ? pairs.pop() : undefined;
    const states = pairs.filter((__, k) => k % 2 === 0);
    const readsCounter = (fact) =>
      fact === counter ||
      (!states.includes(fact) && fact.scope.has(counter.id) && fact.node.args.some((id) => readsCounter(facts[id])));
    demand(!condition || (condition.shape === 'scalar' && !readsCounter(condition)), 'while is given only the state.');
    demand(states.length > 0 && new Set(states).size === states.length, 'A fold needs states.');
    states.forEach((state, k) => {
      const next = pairs[2 * k + 1];
      demand(state.op === 'state' && state.node.args[0] === counter.id, 'The state is that of another loop.');
      demand(next.shape === state.shape && fits(next, state.type), 'The next value does not fit the state.');
      // A state that starts as a constant is an integer only if the body says so without relying on a state.
      const givesType = (id) => facts[id].type === state.type && !states.some((each) => facts[id].reaches.has(each.id));
      if (isInteger(state.type) && facts[state.node.args[1]].type === 'constant')
        demand(next.op === 'add' && next.node.args.some(givesType), 'The type of the state is open.');
    });
    const operandTypes = ['u32', ...states.flatMap(({ type }) => [type, type]), condition?.type];
    return { states, condition, operandTypes, binds: [counter.id, ...states.map(({ id }) => id)] };
  },

  result({ position }, [fold]) {
    demand(fold.states?.[position], 'The fold has no such state.');
    return alias(fold.states[position]);
  },

  input({ formula }, [given], facts) {
    demand(![...given.scope].some((id) => facts[id].node.formula === formula), 'An input is made from another.');
    return { ...alias(given), isVariable: true };
  },

  call({ formula }, [body], facts) {
    const binds = [...body.scope].filter((id) => facts[id].node.formula === formula);
    demand(binds.length > 0, 'The formula has no inputs.');
    // A loop inside the formula cannot supply one of its inputs.
    const scope = union([body.scope, ...binds.map((id) => facts[id].scope)]);
    return { ...alias(body), binds, scope };
  },

  gradient,
};

export const isCounterBatch = ({ op, type, shape, count }) =>
  op === 'batch' && type === 'u32' && shape === 'scalar' && count === 1;

const elementwise = (operands) => ({
  count: commonCount(operands.map(({ count }) => count)),
  varies: operands.some(({ varies }) => varies),
  reads: union(operands.map(({ reads }) => reads)),
});

/** The facts about a node that follows those of `facts`. */
export function describe(node, facts) {
  const operands = node.args.map((id) => facts[id]);
  operands.forEach(({ op }, k) => {
    demand(op !== 'array' || (k === 1 && ['gather', 'reduce'].includes(node.op)), 'An array is only an index.');
    demand(op !== 'fold' || node.op === 'result', 'A fold is no value.');
  });
  const particular = (RULES[node.op] ?? applyFunction)(node, operands, facts);
  const fact = {
    id: facts.length,
    op: node.op,
    node,
    scope: union(operands.map(({ scope }) => scope)),
    reaches: union(operands.map(({ reaches }) => reaches)),
    ...(!particular.reads && elementwise(operands)),
    ...(node.op === 'gradient' && { count: operands[0].count }),
    ...particular,
  };
  for (const id of fact.binds ?? []) fact.scope.delete(id);
  if (fact.isVariable) fact.scope.add(fact.id);
  fact.reaches.add(fact.id);
  fact.reads.add(fact.id);
  return fact;
}
