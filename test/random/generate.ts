// The generator of programs. It starts from a batch and grows an expression by random steps, each of which takes the
// expression so far as an operand. A step may propose anything: what the type checker rejects is undone.
import { check } from './check.js';
import { Draft } from './draft.js';
import { prune } from './edit.js';
import { FUNCTIONS } from './functions.js';
import { REDUCERS } from './reducers.js';
import { broadcasts, demand, fits, isCounterBatch, unlessRejected } from './types.js';
import { isInteger, isTypeless, range } from './values.js';

const ROWS = Object.values(FUNCTIONS);
const DEEPEST_NESTING = 2;

function positive(draft, x) {
  return draft.add('max', [draft.add('abs', [x]), draft.literal(isInteger(x.type) ? 1 : 0.5)]);
}

/**
 * Each moves operand `position` into the domain of a function. Some leave it alone at times, to reach the edge cases.
 */
const CONDITIONERS = {
  positive: (draft, x, position) => (position === 0 && draft.choices.chance(0.6) ? positive(draft, x) : x),
  divisor(draft, x, position) {
    if (position === 0 || draft.choices.chance(0.5) || x.op === 'literal') return x;
    return x.shape === 'scalar' && x.op === 'batch'
      ? draft.literal(draft.choices.oneOf([2, 3, 4]))
      : positive(draft, x);
  },
  small: (draft, x) => (draft.choices.chance(0.8) ? draft.add('mul', [draft.literal(0.125), x]) : x),
  /** A small change to a matrix whose singular values and eigenvalues are far apart. */
  conditioned(draft, x, position) {
    if (position > 0) return x;
    const base = draft.choices.oneOf([
      [4, 0.5, 0, 0, 2.5, 0.25, 0.5, 0, 1],
      [1, 0, 0.25, 0.5, -4, 0, 0, 0.5, 2.5],
    ]);
    const offset = draft.parameter(x.shape, x.shape === 'matrix' ? base : [...base, 1, 0, 2]);
    return draft.add('add', [offset, draft.add('mul', [draft.literal(0.0625), x])]);
  },
  /** Exactly singular at times, and otherwise far from it. */
  singular(draft, x, position) {
    if (position > 0 || draft.choices.chance(0.5)) return CONDITIONERS.conditioned(draft, x, position);
    const matrix = x.shape === 'transform' ? draft.add('linear', [x]) : x;
    const [first, second] = [0, 1].map((option) => draft.add('column', [matrix], { option }));
    const flat = draft.add('matrix', draft.choices.shuffled([first, second, draft.add('add', [first, second])]));
    return x.shape === 'transform' ? draft.add('transform', [flat, draft.add('translation', [x])]) : flat;
  },
  zero: (draft, x, position) =>
    position === 0 && draft.choices.chance(0.5)
      ? draft.add('mul', [draft.batch('scalar', 'f32', draft.countLike(x.count)), x])
      : x,
};

function applyFunction(draft, subject, rows = ROWS) {
  const { choices } = draft;
  const takesSubject = ({ operands }) => operands.includes(subject.shape);
  const row = choices.weighted(rows, (each) =>
    each.signatures.some(takesSubject) && !(each.floats && isInteger(subject.type)) ? each.weight : 0,
  );
  demand(row, 'No function takes the operand.');
  const shapes = choices.weighted(row.signatures.filter(takesSubject), ({ result }) =>
    result === subject.shape ? 10 : 1,
  ).operands;
  const at = choices.oneOf(range(shapes.length).filter((k) => shapes[k] === subject.shape));
  const isCondition = (k) => row.name === 'select' && k === 2;
  const type = isCondition(at) ? choices.oneOf(['f32', 'f32', 'u32', 'untyped']) : subject.type;
  let { count } = subject;
  const operands = shapes.map((shape, k) => {
    let operand = k === at ? subject : draft.operand(shape, type, count);
    if (k !== at && isCondition(k))
      operand = draft.add('less', [
        operand,
        draft.operand(shape, operand.type, broadcasts(count) ? operand.count : count),
      ]);
    if (broadcasts(count)) count = operand.count ?? count;
    return row.prefers ? CONDITIONERS[row.prefers](draft, operand, k) : operand;
  });
  return draft.add(row.name, operands, row.options && { option: choices.oneOf(row.options) });
}

function gather(draft, source, index) {
  const { choices } = draft;
  const count = index?.count ?? draft.someCount();
  const otherwise = choices.chance(0.4) && draft.operand(choices.oneOf(['scalar', source.shape]), source.type, count);
  const at = index ?? draft.index(count, source.count ?? 0, { arrayMayStray: Boolean(otherwise) });
  return draft.add('gather', otherwise ? [source, at, otherwise] : [source, at]);
}

const someReducer = ({ choices }, { shape }) =>
  choices.weighted(Object.keys(REDUCERS), (name) =>
    name === 'sum' ? 8 : REDUCERS[name].scalars ? 0.6 * Number(shape === 'scalar') : 1.2,
  );

function reduce(draft, terms) {
  const { choices } = draft;
  const count = broadcasts(terms.count) ? draft.countLike(terms.count) : terms.count;
  const reducer = someReducer(draft, terms);
  if (choices.chance(0.4)) {
    const targets = draft.someCount();
    const weights = choices.chance(0.15) ? draft.literal(1) : terms;
    return draft.add('reduce', [weights, draft.index(count, targets)], { reducer, targets });
  }
  const length =
    choices.chance(0.3) && choices.oneOf([1, 2, 2, 3, 5, 65, count].filter((each) => each && count % each === 0));
  return draft.add('reduce', [terms], { reducer, ...(length && { length }) });
}

/** A value with the subject's shape that depends on a loop's counter. */
function withCounter(draft, subject, counter) {
  if (subject.count !== undefined && subject.scope.size === 0 && draft.choices.chance(0.5))
    return gather(draft, subject);
  const type = isTypeless(subject.type) ? 'f32' : subject.type;
  const factor = draft.choices.chance(0.5)
    ? draft.add(type, [counter])
    : gather(draft, draft.batch('scalar', type, draft.someCount()), counter);
  return draft.add(['scalar', 'vector'].includes(subject.shape) ? draft.choices.oneOf(['add', 'mul']) : 'mul', [
    subject,
    factor,
  ]);
}

/** A scatter-add that stores no terms: from a loop, with a resolution, or both. */
function scatterAtomically(draft, subject, depth, steps) {
  const { choices } = draft;
  const [count, targets] = [
    broadcasts(subject.count) ? draft.countLike(subject.count) : subject.count,
    draft.someCount(),
  ];
  const optionsFor = ({ type }, chance) => ({
    reducer: 'sum',
    targets,
    ...(!isInteger(type) && choices.chance(chance) && { resolution: choices.oneOf([2 ** -20, 2 ** -8, 0.5]) }),
  });
  if (choices.chance(0.15)) return draft.add('reduce', [subject, draft.index(count, targets)], optionsFor(subject, 1));
  const counter = draft.counter(count);
  const [terms, by] = draft.within([counter], () => {
    const start = choices.chance(0.8) ? withCounter(draft, subject, counter) : subject;
    return [grow(draft, start, choices.between(0, 1), depth + 1, steps), draft.index(count, targets)];
  });
  return draft.add('reduce', [terms, by, counter], optionsFor(terms, 0.4));
}

/** A float scalar that depends on all entries of the subject. */
function toScalar(draft, subject) {
  const x = subject.type === 'f32' ? subject : draft.add('f32', [subject]);
  if (x.shape === 'transform')
    return toScalar(draft, draft.add('mul of a transform and a point', [x, draft.operand('vector', 'f32', x.count)]));
  if (x.shape === 'scalar' && draft.choices.chance(0.5)) return x;
  return draft.add(x.shape === 'scalar' ? 'mul' : 'dot', [
    x,
    draft.choices.chance(0.4) ? x : draft.operand(x.shape, 'f32', x.count),
  ]);
}

/**
 * A gradient by the subject, or by another part, of a scalar that is grown from `image`, which is built from the
 * subject.
 */
function differentiate(draft, subject, depth, image = subject) {
  const { choices } = draft;
  const isTotal = draft.counters.length === 0 && choices.chance(0.6);
  const scalarFrom = (start, steps) => {
    const scalar = toScalar(draft, grow(draft, start, steps, depth + 1, isTotal ? TOTAL_STEPS : ELEMENT_STEPS));
    if (!isTotal || (scalar.count === 1 && choices.chance(0.5))) return scalar;
    const total = draft.add('reduce', [scalar], {
      reducer: choices.keyOf({ sum: 10, minimum: 1, maximum: 1, 'argmin.value': 0.5 }),
    });
    return choices.chance(0.2) ? toScalar(draft, total) : total;
  };
  const gradientOf = (scalar, usual) => {
    const candidates = [...scalar.reaches]
      .map((id) => draft.facts[id])
      .filter((fact) => fact !== scalar && (fact.type === 'f32' || fact.op === 'parameter'));
    const other =
      choices.chance(0.5) &&
      candidates.length > 0 &&
      draft.attempt(() => draft.add('gradient', [scalar, choices.oneOf(candidates)]));
    return other || draft.add('gradient', [scalar, usual]);
  };
  const first = gradientOf(scalarFrom(image, choices.between(0, image === subject ? 3 : 1)), subject);
  return choices.chance(0.25)
    ? gradientOf(scalarFrom(first, choices.between(0, 1)), draft.facts[first.node.args[1]])
    : first;
}

/** The jacobian of a vector that is grown from the subject, or from a gradient by it. */
function jacobian(draft, subject, depth) {
  const { choices } = draft;
  demand(subject.shape === 'vector', 'A jacobian is by a vector.');
  const image = grow(draft, subject, choices.between(1, 3), depth + 1, ELEMENT_STEPS);
  const isHessian = image.shape !== 'vector' || choices.chance(0.2);
  return draft.add('gradient', [isHessian ? draft.add('gradient', [toScalar(draft, image), subject]) : image, subject]);
}

/** Each step gives a new expression that is built from the subject. */
const STEPS = {
  function: (draft, subject) => applyFunction(draft, subject),
  gatherFrom: (draft, subject) => gather(draft, subject),
  gatherAt(draft, subject) {
    const shape = draft.choices.keyOf({ scalar: 4, vector: 1 });
    const source = draft.existing(({ count }) => count > 1) ?? draft.batch(shape, 'f32', draft.someCount());
    return gather(
      draft,
      source,
      subject.type === 'f32' ? draft.add(draft.choices.oneOf(['u32', 'i32']), [subject]) : subject,
    );
  },
  reduce,
  scatterAtomically,

  /** Reads the subject through its bins, or gives one of their results. */
  bin(draft, subject) {
    const { choices } = draft;
    const targets = draft.someCount();
    const isCell = subject.shape === 'scalar' && choices.chance(0.4);
    const cell = isCell
      ? draft.add('i32', [subject])
      : draft.index(subject.count ?? 1, targets, { arrayMayStray: true });
    const [order, starts, ends] = ['order', 'starts', 'ends'].map((bin) =>
      draft.add('reduce', [draft.literal(1), cell], { bin, targets }),
    );
    if (choices.chance(0.4)) return choices.oneOf([order, starts, ends]);
    if (choices.chance(0.3)) return gather(draft, subject, order);
    const counter = draft.add('counter', [starts, ends]);
    const body = draft.add('gather', [subject, draft.add('gather', [order, counter])]);
    return draft.add('loop', [counter, body], { reducer: someReducer(draft, body) });
  },

  /** A count of elements, which has no type, and arithmetic on it. */
  tally(draft, subject) {
    const { choices } = draft;
    let value = draft.add('less', [subject, draft.operand('scalar', subject.type, subject.count)]);
    if (choices.chance(0.6)) value = draft.add('reduce', [value], { reducer: 'sum' });
    for (const op of range(choices.between(0, 2)).map(() => choices.oneOf(['add', 'sub', 'mul', 'div', 'div', 'max'])))
      value = draft.add(op, [value, draft.literal(choices.oneOf([2, 2, 3, 4]))]);
    return value;
  },

  loop(draft, subject, depth, steps) {
    const counter = draft.counter(subject.count);
    const body = draft.within([counter], () => {
      const start = draft.choices.chance(0.9) ? withCounter(draft, subject, counter) : subject;
      return grow(draft, start, draft.choices.between(0, 2), depth + 1, steps);
    });
    return draft.add('loop', [counter, body], { reducer: someReducer(draft, body) });
  },

  fold(draft, subject, depth, steps) {
    const { choices } = draft;
    const counter = draft.counter(subject.count);
    const types = [
      isTypeless(subject.type) ? 'f32' : subject.type,
      ...range(choices.oneOf([0, 0, 1, 1, 2])).map(() => choices.oneOf(['f32', 'f32', 'u32', 'i32'])),
    ];
    const states = types.map((type, k) =>
      draft.add('state', [counter, k ? draft.operand('scalar', type, subject.count) : subject], { type }),
    );
    const nextOf = (state) => {
      const next = grow(
        draft,
        choices.chance(0.8) ? state : choices.oneOf(states),
        choices.between(1, 2),
        depth + 1,
        steps,
      );
      const isValid = next.shape === state.shape && fits(next, state.type);
      return isValid ? next : draft.add('add', [state, draft.operand(state.shape, state.type, subject.count)]);
    };
    const pairs = draft.within([counter, ...states], () => states.flatMap((state) => [state, nextOf(state)]));
    const conditionOn = (state) => {
      const value = state.shape === 'scalar' ? state : toScalar(draft, state);
      if (choices.chance(0.2)) return value;
      return draft.add('less', choices.shuffled([value, draft.operand('scalar', value.type, subject.count)]));
    };
    const condition = choices.chance(0.4) ? [draft.within(states, () => conditionOn(choices.oneOf(states)))] : [];
    const fold = draft.add('fold', [counter, ...pairs, ...condition]);
    return choices.oneOf(states.map((_, position) => draft.add('result', [fold], { position })));
  },

  /** Follows links from element to element, and reads the subject where the walk ends. */
  walk(draft, subject) {
    const count = subject.count ?? 0;
    const links = draft.indexBatch(count, count, 'u32');
    const counter = draft.counter(count);
    const first = draft.choices.chance(0.5) ? draft.add('elementIndex') : draft.indexBatch(count, count, 'u32');
    const state = draft.add('state', [counter, first], { type: 'u32' });
    const fold = draft.add('fold', [counter, state, gather(draft, links, state)]);
    return gather(draft, subject, draft.add('result', [fold], { position: 0 }));
  },

  call(draft, subject, depth, steps) {
    const formula = draft.facts.length;
    const given = [
      subject,
      ...(draft.choices.chance(0.5) ? [draft.operand(subject.shape, subject.type, subject.count)] : []),
    ];
    const inputs = given.map((operand) => draft.add('input', [operand], { formula }));
    const body = draft.within(inputs, () => {
      const start = steps.gatherFrom && draft.choices.chance(0.3) ? gather(draft, inputs[0]) : inputs[0];
      return grow(draft, start, draft.choices.between(start === inputs[0] ? 1 : 0, 3), depth + 1, steps);
    });
    return draft.add('call', [body], { formula });
  },

  gradient: (draft, subject, depth) => differentiate(draft, subject, depth),
  jacobian,
};

const NESTING = ['loop', 'scatterAtomically', 'fold', 'call', 'gradient', 'jacobian'];
const ALL_STEPS = {
  function: 12,
  gatherFrom: 2.5,
  gatherAt: 0.7,
  reduce: 3.5,
  scatterAtomically: 1.5,
  bin: 0.8,
  tally: 0.7,
  loop: 2,
  fold: 1.3,
  walk: 0.3,
  call: 1.3,
  gradient: 4,
  jacobian: 3,
};
const TOTAL_STEPS = {
  function: 10,
  gatherFrom: 4,
  gatherAt: 0.3,
  reduce: 2.5,
  scatterAtomically: 1.5,
  bin: 0.4,
  loop: 2,
  call: 1.5,
  gradient: 0.5,
  jacobian: 0.5,
};
const ELEMENT_STEPS = { function: 12, gatherAt: 0.3, loop: 1.5, call: 1.5, gradient: 0.5 };

function grow(draft, start, length, depth, steps) {
  let subject = start;
  for (let [taken, tries] = [0, 0]; taken < length && tries < 4 * length; tries++) {
    const name = draft.choices.keyOf(steps);
    if (depth >= DEEPEST_NESTING && NESTING.includes(name)) continue;
    const next = draft.attempt(() => STEPS[name](draft, subject, depth, steps));
    if (next) [subject, taken] = [next, taken + 1];
  }
  return subject;
}

/**
 * Any row of the table, or a gradient through it. By random steps alone, rows for the rarer shapes would seldom be met.
 */
function startFromRow(draft) {
  const { choices } = draft;
  const row = choices.weighted(ROWS, ({ prefers }) => (prefers === 'conditioned' ? 2 : 1));
  const shape = choices.oneOf(choices.oneOf(row.signatures).operands);
  demand(shape && !draft.isLarge, 'The row takes no operand, or the batch is too large for it.');
  const x = draft.batch(shape, 'f32', draft.someCount());
  const image = applyFunction(draft, x, [row]);
  return choices.chance(0.7) ? differentiate(draft, x, 0, image) : image;
}

function outputFor(draft, value) {
  const { choices } = draft;
  const isJob = draft.runner === 'jobs';
  const output = { node: value.id };
  if (isTypeless(value.type) && choices.chance(0.4)) output.type = choices.oneOf(['i32', 'u32']);
  if (isJob && choices.chance(0.22)) {
    output.length = draft.someCount() + choices.between(0, 2);
    output.index = draft.index(broadcasts(value.count) ? draft.countLike(value.count) : value.count, output.length).id;
  } else if (isJob && broadcasts(value.count) && choices.chance(value.varies ? 0.9 : 0.2))
    output.length = draft.someCount();
  const isTarget = ({ op, shape, type, count }) =>
    op === 'batch' && shape === value.shape && type === value.type && ('index' in output || count === value.count);
  const into = choices.chance(isJob ? 0.3 : 0.1) && draft.existing(isTarget);
  if (into) output.into = into.id;
  else if (isJob && choices.chance('index' in output ? 0.5 : 0.1)) output.margin = choices.between(1, 2);
  else if (draft.liveCounts && !('index' in output) && choices.chance(0.15))
    output.live = draft.counterBatch(value.count ?? 1).id;
  return output;
}

/** An output, and at times a second scatter to its target, which competes with it. */
function outputsFor(draft, value) {
  const output = outputFor(draft, value);
  if (!('index' in output) || isTypeless(value.type) || broadcasts(value.count) || !draft.choices.chance(0.3))
    return [output];
  const into = output.into ?? draft.batch(value.shape, value.type, output.length).id;
  const rival = {
    node: draft.batch(value.shape, value.type, value.count).id,
    index: draft.index(value.count, draft.facts[into].count).id,
    into,
  };
  return draft.choices.shuffled([{ node: value.id, index: output.index, into }, rival]);
}

/** Adds the option { count }, and at times an output that writes that count. */
function withCountOption(draft, outputs) {
  const count = (draft.choices.chance(0.3) && draft.existing(isCounterBatch)) || draft.counterBatch(draft.counts[0]);
  if (!draft.choices.chance(0.25)) return { outputs, count: count.id };
  const next = draft.choices.chance(0.5)
    ? draft.add('add', [count, draft.literal(1)])
    : draft.add('reduce', [draft.batch('scalar', 'u32', draft.counts[0])], { reducer: 'sum' });
  return { outputs: draft.choices.shuffled([...outputs, { node: next.id, into: count.id }]), count: count.id };
}

/** A well-typed program, or undefined if this attempt gave none. `options` is { runner, liveCounts }. */
export function generate(choices, options) {
  const draft = new Draft(choices, options);
  const start = () => {
    const shape = choices.keyOf(
      draft.isLarge ? { scalar: 8, vector: 1 } : { scalar: 12, vector: 3, matrix: 4, quaternion: 0.7, transform: 0.6 },
    );
    const type = ['quaternion', 'transform'].includes(shape) ? 'f32' : choices.keyOf({ f32: 8, i32: 1, u32: 1.3 });
    return draft.batch(shape, type, draft.someCount());
  };
  // Programs for the GPU are shorter, because a software adapter compiles slowly.
  const lengths = options.runner === 'cpu' ? [1, 1, 2, 2, 3, 3, 4, 5, 6] : [1, 1, 2, 2, 3, 3, 4];
  const fromRow = choices.chance(0.15) && draft.attempt(() => startFromRow(draft));
  const values = [
    grow(draft, fromRow || start(), fromRow ? choices.between(0, 1) : choices.oneOf(lengths), 0, ALL_STEPS),
  ];
  for (let more = choices.oneOf([0, 0, 0, 1, 1, 2]); more > 0; more--) {
    const subject = (choices.chance(0.7) && draft.existing(({ op }) => op !== 'literal')) || start();
    values.push(grow(draft, subject, choices.between(0, 2), 0, ALL_STEPS));
  }
  const hasCount = options.runner === 'jobs' && choices.chance(0.3);
  for (let tries = 0; tries < 4; tries++) {
    const program = draft.attempt(() => {
      const outputs = values.flatMap((value) => outputsFor(draft, value));
      const rest = hasCount && tries < 3 ? withCountOption(draft, outputs) : { outputs };
      const pruned = prune({ runner: options.runner, nodes: draft.facts.map(({ node }) => node), ...rest });
      return unlessRejected(() => check(pruned)) && pruned;
    });
    if (program) return program;
  }
  return undefined;
}
