// A program that is being generated. It checks each node as it is added, and supplies operands: often a node that is
// already there, so that programs are graphs with sharing, and otherwise a new leaf.
import { broadcasts, describe, fits, unlessRejected } from './types.js';
import { isInteger, isTypeless, range } from './values.js';

export class Draft {
  facts = [];
  /** The counters, states and inputs that are in scope. */
  #open = [];

  constructor(choices, { runner, liveCounts }) {
    Object.assign(this, { choices, runner, liveCounts });
    this.isLarge = choices.chance(0.04);
    const small = () => choices.oneOf([0, 1, 1, 2, 2, 2, 3, 3, 3, 3, 3, 4, 4, 4, 4, 4, 6, 6]);
    // A program has few counts, so that unrelated batches often have equal ones.
    this.counts = [this.isLarge ? choices.oneOf([65, 66, 70, 130]) : small(), small()];
  }

  add(op, operands = [], rest = {}) {
    const fact = describe({ op, args: operands.map(({ id }) => id), ...rest }, this.facts);
    this.facts.push(fact);
    return fact;
  }

  /** The result of `action`. If that is rejected, the nodes that it added are removed. */
  attempt(action) {
    const [nodes, open] = [this.facts.length, this.#open.length];
    const result = unlessRejected(action);
    if (!result) [this.facts.length, this.#open.length] = [nodes, open];
    return result;
  }

  within(variables, action) {
    this.#open.push(...variables);
    const result = action();
    this.#open.length -= variables.length;
    return result;
  }

  get counters() {
    return this.#open.filter(({ op }) => op === 'counter');
  }

  /**
   * An expression in scope that satisfies the predicate, if there is one. Variables and computed values are preferred.
   */
  existing(predicate) {
    const isUsable = (fact) =>
      fact.shape &&
      fact.op !== 'array' &&
      [...fact.scope].every((id) => this.#open.includes(this.facts[id])) &&
      predicate(fact);
    return this.choices.weighted(this.facts.filter(isUsable), ({ op, scope }) =>
      op === 'literal' ? 0.2 : scope.size ? 3 : 1,
    );
  }

  someCount() {
    return this.counts[this.choices.chance(0.7) ? 0 : 1];
  }

  /** A count that can meet `count`. */
  countLike(count) {
    if (this.choices.chance(0.08)) return 1;
    return broadcasts(count) && this.choices.chance(0.7) ? this.someCount() : (count ?? 1);
  }

  literal(value) {
    return this.add('literal', [], { value });
  }

  parameter(shape, entries) {
    return this.add('parameter', [], { shape, entries, ...(this.choices.chance(0.5) && { isInput: true }) });
  }

  batchOf(shape, type, elements) {
    const isLive = this.liveCounts && elements.length > 1 && this.choices.chance(0.3);
    return this.add('batch', isLive ? [this.counterBatch(elements.length)] : [], { shape, type, elements });
  }

  batch(shape, type, count) {
    return this.batchOf(
      shape,
      type,
      range(count).map(() => this.choices.entries(shape, type)),
    );
  }

  /** A batch of one u32 that limits `count` elements: to none, to some, or to more than there are. */
  counterBatch(count) {
    const { choices } = this;
    return this.batchOf('scalar', 'u32', [
      [choices.oneOf([0, count + 2, ...range(4).map(() => choices.between(1, Math.max(1, count)))])],
    ]);
  }

  /** An operand that can meet one of `type` and `count`. */
  operand(shape, type, count) {
    const { choices } = this;
    const meets = (fact) =>
      fact.shape === shape && (broadcasts(count) || broadcasts(fact.count) || fact.count === count);
    const shared =
      choices.chance(0.5) &&
      this.existing((fact) => meets(fact) && (isTypeless(type) ? !isInteger(fact.type) : fits(fact, type)));
    if (shared) return shared;
    if (shape === 'scalar' && choices.chance(isTypeless(type) ? 0.7 : 0.25))
      return this.literal(choices.entries(shape, type)[0]);
    if (shape === 'scalar' && type === 'f32' && choices.chance(0.03))
      return this.literal(choices.oneOf([Infinity, -Infinity]));
    if (choices.chance(0.15)) return this.parameter(shape, choices.entries(shape, type));
    if (shape === 'matrix' && choices.chance(0.1)) return this.add('identity');
    if (shape === 'scalar' && choices.chance(0.1)) {
      const index =
        choices.oneOf(this.counters) ??
        (choices.chance(0.6) ? this.add('elementIndex') : this.add('indices', [], { count: this.countLike(count) }));
      return type === 'u32' ? index : this.add(type === 'i32' ? 'i32' : 'f32', [index]);
    }
    const isPlain = shape !== 'quaternion' && shape !== 'transform';
    return this.batch(
      shape,
      isTypeless(type) ? (isPlain && choices.chance(0.4) ? choices.oneOf(['i32', 'u32']) : 'f32') : type,
      this.countLike(count),
    );
  }

  /** `count` indices into `targets` elements. Some are out of range, unless `mayStray` is false. */
  #indices(count, targets, type, mayStray) {
    const { choices } = this;
    const strays = mayStray && choices.chance(0.35);
    const stray = () => choices.oneOf([targets, targets + 3, type === 'i32' ? -1 : 2 ** 32 - 1]);
    return range(count).map(() => [
      strays && choices.chance(count > 8 ? 0.02 : 0.3) ? stray() : choices.between(0, Math.max(0, targets - 1)),
    ]);
  }

  indexBatch(count, targets, type = this.choices.oneOf(['u32', 'u32', 'i32'])) {
    return this.batchOf('scalar', type, this.#indices(count, targets, type, true));
  }

  /** An index of any kind for `count` elements. */
  index(count, targets, { arrayMayStray = false } = {}) {
    const { choices } = this;
    const counter = choices.oneOf(this.counters);
    if (counter && choices.chance(0.7)) {
      if (choices.chance(0.6)) return counter;
      return this.add('remainder', [
        this.add('add', [counter, this.indexBatch(count, targets, 'u32')]),
        this.literal(targets),
      ]);
    }
    const isIndex = (fact) =>
      fact.shape === 'scalar' &&
      (isInteger(fact.type) || fits(fact, 'u32')) &&
      (broadcasts(fact.count) || fact.count === count);
    switch (
      choices.keyOf({ array: 3, batch: 4, elementIndex: 1.5, indices: 0.7, shifted: 0.5, existing: 2, literal: 0.3 })
    ) {
      case 'array':
        return this.add('array', [], { elements: this.#indices(count, targets, 'i32', arrayMayStray) });
      case 'elementIndex':
        return this.add('elementIndex');
      case 'indices':
        return this.add('indices', [], { count });
      case 'shifted':
        return this.add(choices.oneOf(['add', 'sub', 'div', 'remainder']), [
          this.add('elementIndex'),
          this.literal(choices.between(1, 2)),
        ]);
      case 'literal':
        return this.literal(choices.between(0, targets));
      case 'existing':
        return this.existing(isIndex) ?? this.indexBatch(count, targets);
      default:
        return this.indexBatch(count, targets);
    }
  }

  /** The counter of a new loop, whose bounds can meet `count` elements. */
  counter(count) {
    const { choices } = this;
    const length = this.countLike(count);
    const from = (type, values) =>
      this.batchOf(
        'scalar',
        type,
        range(length).map(() => [choices.oneOf(values)]),
      );
    const outer = choices.oneOf(this.counters);
    const RANGES = {
      count: () => [this.literal(choices.oneOf([0, 1, 2, 2, 3, 3, 5]))],
      literals: () => [this.literal(choices.between(0, 2)), this.literal(choices.between(1, 4))],
      parameter: () => [this.parameter('scalar', [choices.between(0, 4)])],
      data: () => [from('u32', [0, 1, 2, 3])],
      unsigned: () => [from('u32', [0, 0, 1, 2]), from('u32', [0, 2, 3, 4])],
      signed: () => [from('i32', [-1, 0, 0, 0, 1]), from('i32', [-2, 1, 2, 2, 3])],
      corrupt: () => [from('u32', [1, 2, 3, 2 ** 23])],
      existing: () => [
        outer ?? this.existing((fact) => fact.shape === 'scalar' && isInteger(fact.type)) ?? this.add('elementIndex'),
      ],
    };
    const kind = choices.keyOf({
      count: 4,
      literals: 1,
      parameter: 1,
      data: 2,
      unsigned: 2,
      signed: 1.5,
      corrupt: 0.3,
      existing: 2,
    });
    return this.add('counter', RANGES[kind]());
  }
}
