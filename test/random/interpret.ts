// The reference interpreter. It evaluates one element of one node at a time, in f64, and never calls the library.
//
// An element is { entries, status }. A frame holds what is bound while a node is evaluated: the counter and the states
// of one iteration, or the variable that one gradient perturbs. Each frame remembers the elements that depend on it.
import { either, isFinite, isUnknown, isZero, NOT_FINITE, TAINTED, UNKNOWN, ZERO } from './bounded.js';
import { entrywise, FUNCTIONS } from './functions.js';
import * as reals from './reals.js';
import { REDUCERS } from './reducers.js';
import {
  chosenBy,
  crossed,
  FINE,
  greatest,
  INVALID,
  isFine,
  isNotOk,
  MAYBE,
  MISSING,
  needsOverrunLoop,
  NO,
  OK,
  perhapsUnused,
  status,
  YES,
} from './status.js';
import { demand, isAtomic } from './types.js';
import { arithmeticOf, coerce, ENTRIES, isInteger, range } from './values.js';

const ITERATION_LIMIT = 2 ** 22;

/** A program is rejected if a loop that runs is longer than this, or if it computes more numbers than that. */
const [LONGEST_LOOP, WORK_LIMIT] = [40, 100_000];

/** Thrown where an index, a bound or a condition is unknown. Whatever needs that element is unspecified. */
export const AMBIGUOUS = Symbol('ambiguous');

function decided(value) {
  if (value === undefined || Number.isNaN(value)) throw AMBIGUOUS;
  return value;
}

const newFrame = (parent, contents) => ({ parent, memo: new Map(), ...contents });
const fine = (entries) => ({ entries, status: FINE });
const greatestOf = (elements) => elements.reduce((all, element) => greatest(all, element.status), FINE);

const unknownElement = ({ shape, type }, given) => ({
  entries: range(ENTRIES[shape]).map(() => arithmeticOf(type).unknown),
  status: given,
});

/** An element as a reduction or a gather sees it. The derivatives of one that is not ok are tainted. */
function cross(element, type) {
  if (isFine(element.status)) return element;
  const after = crossed(element.status);
  // A gradient may not need the value of an overrun loop, or may not reach the source of a gather.
  const mark = after.followsOverrun || after.followsDoubtfulIndex ? UNKNOWN : TAINTED;
  const spoil = (leaf, order) => (order === 0 || isZero(leaf) ? UNKNOWN : mark);
  const entries =
    isNotOk(element.status) && !isInteger(type)
      ? element.entries.map((x) => reals.mapLeaves(x, spoil))
      : element.entries;
  return { entries, status: after };
}

/** An element that is gathered by an index which may have no value. Such an index reads nothing, so the derivatives may be zero. */
function perhapsUnread(element, type) {
  if (isInteger(type)) return element;
  const orZero = (leaf, order) => (order === 0 || isZero(leaf) ? leaf : either(leaf, ZERO));
  return {
    entries: element.entries.map((x) => reals.mapLeaves(x, orZero)),
    status: { ...element.status, followsDoubtfulIndex: true },
  };
}

export class Interpreter {
  /** The names of the rarer cases that have been met, for the report on coverage. */
  events = new Set();
  #root = newFrame();
  #tags = 0;
  #work = 0;

  constructor({ facts, count, limited }) {
    Object.assign(this, { facts, count, limited });
  }

  /** Element i of a node that is outside all loops, as it is used in `type`. */
  elementOf(fact, i, type) {
    const element = this.#evaluate(fact, i, this.#root);
    return { ...element, entries: coerce(element.entries, fact.type, type) };
  }

  /** How many of the first `count` elements of a reduction's terms or of an output exist, given what they read. */
  activeCount(consumer, count, reads) {
    const counters = reads.flatMap((fact) => this.liveCounters(fact));
    if (this.limited.has(consumer)) counters.push(this.count);
    return Math.min(count, ...counters.map(({ node }) => node.elements[0][0]));
  }

  liveCounters({ op, node, isTotal }) {
    if (isTotal) return this.#reads(this.facts[node.args[1]]).flatMap((fact) => this.liveCounters(fact));
    return op === 'batch' ? node.args.map((id) => this.facts[id]) : [];
  }

  #reads(...operands) {
    return operands.flatMap(({ reads }) => [...reads].map((id) => this.facts[id]));
  }

  /** The greatest state that a node could have, for where it is not known which of its parts are evaluated. */
  #worstCase(fact) {
    const mayMiss = this.#reads(fact).some(({ op, node }) => op === 'gather' && node.args.length < 3);
    return status(OK, mayMiss ? MISSING : INVALID);
  }

  #evaluate(fact, i, innermost) {
    let frame = innermost;
    while (frame.parent && !(frame.tag ? fact.reaches.has(frame.variable) : fact.scope.has(frame.counter)))
      frame = frame.parent;
    const key = (fact.varies ? i : 0) * this.facts.length + fact.id;
    if (!frame.memo.has(key)) {
      const element = this.#perturb(fact, i, frame, this.#compute(fact, i, frame));
      for (const entry of element.entries) this.#work += reals.countLeaves(entry);
      demand(this.#work < WORK_LIMIT, 'The program is too slow to interpret.');
      frame.memo.set(key, element);
    }
    return frame.memo.get(key);
  }

  #perturb(fact, i, innermost, element) {
    let { entries } = element;
    for (let frame = innermost; frame; frame = frame.parent) {
      if (frame.variable !== fact.id) continue;
      const first = frame.isTotal && fact.varies ? i * entries.length : 0;
      entries = entries.map((entry, k) => reals.perturb(entry, frame.tag, first + k));
    }
    return entries === element.entries ? element : { ...element, entries };
  }

  #operand(fact, position, i, frame) {
    const operand = this.facts[fact.node.args[position]];
    const element = this.#evaluate(operand, i, frame);
    const entries = coerce(element.entries, operand.type, fact.operandTypes?.[position]);
    return entries === element.entries ? element : { ...element, entries };
  }

  #compute(fact, i, frame) {
    const { node } = fact;
    switch (fact.op) {
      case 'batch':
      case 'array':
        return fine(node.elements[fact.varies ? i : 0].map((value) => arithmeticOf(fact.type).constant(value)));
      case 'parameter':
        return fine(node.entries.map(reals.constant));
      case 'literal':
        return fine([reals.constant(node.value)]);
      case 'elementIndex':
        return fine([i]);
      case 'indices':
        return fine([fact.varies ? i : 0]);
      case 'input':
      case 'call':
        return this.#operand(fact, 0, i, frame);
      case 'counter':
      case 'state':
        return frame.bindings?.get(fact.id) ?? this.#compute(fact, i, frame.parent);
      case 'result': {
        const fold = this.#operand(fact, 0, i, frame);
        return { entries: fold.states[node.position], status: fold.status };
      }
      case 'select':
        return this.#select(fact, i, frame);
      case 'gather':
        return this.#gather(fact, i, frame);
      case 'reduce':
        if (node.bin) return this.#bin(fact, fact.varies ? i : 0, frame);
        if (isAtomic(node)) return this.#atomicSum(fact, fact.varies ? i : 0, frame);
        return this.#reduce(fact, fact.varies ? i : 0, frame);
      case 'loop':
        return this.#loop(fact, i, frame);
      case 'fold':
        return this.#fold(fact, i, frame);
      case 'gradient':
        return this.#gradient(fact, i, frame);
      default:
        return this.#apply(fact, i, frame);
    }
  }

  #apply(fact, i, frame) {
    const row = FUNCTIONS[fact.op];
    const N = arithmeticOf(fact.operandTypes[0]);
    const operands = fact.node.args.map((_, k) => this.#operand(fact, k, i, frame));
    const entries = row.evaluate(
      N,
      operands.map((operand) => operand.entries),
      fact.node.option,
    );
    // A whole value with no type is computed in the integers that it is cast to, and so wraps where a float is held.
    if (
      isInteger(fact.op) &&
      ['natural', 'whole'].includes(this.facts[fact.node.args[0]].whole) &&
      N === arithmeticOf('f32')
    ) {
      operands[0].entries.forEach((entry, k) => {
        if (Math.abs(reals.primalOf(entry).value) >= 2 ** 31) entries[k] = NaN;
      });
    }
    // The known zeros of a matrix stay zero under div, and here they cannot be told from others.
    if (fact.op === 'div' && ['matrix', 'transform'].includes(fact.shape) && !isInteger(fact.type)) {
      operands[0].entries.forEach((entry, k) => {
        if (N.compare(entry, N.constant(0)) === 0 && !isFinite(reals.primalOf(entries[k])))
          entries[k] = reals.withUnknownDerivatives(UNKNOWN, [entries[k]]);
      });
    }
    const all = greatestOf(operands);
    if (fact.op === 'isFinite' && !isFine(all)) {
      if (all.least === OK || all.overrun || all.followsOverrun) throw AMBIGUOUS;
      return fine(entries.map(() => arithmeticOf('f32').constant(0)));
    }
    if (!needsOverrunLoop(all)) return { entries, status: all };
    // A compiler may simplify 0·x, x − x and x % 1, and it drops the entries that nothing reads.
    const isSpecial = (entry) =>
      [0, ...(fact.op === 'remainder' ? [1, -1] : [])].some((value) => !N.compare(entry, N.constant(value)));
    const others = operands.filter((operand) => !needsOverrunLoop(operand.status));
    const mayCancel = operands.length - others.length > 1 || others.some((operand) => operand.entries.some(isSpecial));
    return { entries, status: row.drops || (mayCancel && fact.op !== 'add') ? perhapsUnused(all) : all };
  }

  /** The result where a condition or an index is not ok. The value of an overrun loop could choose anything. */
  #unchosen(fact, chooser) {
    return unknownElement(fact, chooser.least > OK ? chooser : greatest(chooser, this.#worstCase(fact)));
  }

  #select(fact, i, frame) {
    const condition = this.#operand(fact, 2, i, frame);
    if (isNotOk(condition.status)) {
      const [no, yes] = fact.node.args.map((id) => this.facts[id]);
      const mayBeEqual = no === yes || (no.type === 'constant' && yes.type === 'constant');
      const element = this.#unchosen(fact, condition.status);
      return { ...element, status: mayBeEqual ? perhapsUnused(element.status) : element.status };
    }
    const N = arithmeticOf(fact.operandTypes[2]);
    const positions = condition.entries.map((entry) =>
      N.isNan(entry) || decided(N.compare(entry, N.constant(0))) ? 1 : 0,
    );
    const sides = positions.map((position) => this.#operand(fact, position, i, frame));
    const entries = range(ENTRIES[fact.shape]).map((k) => {
      const side = sides[k % sides.length].entries;
      return side[k % side.length];
    });
    return { entries, status: chosenBy(condition.status, greatestOf(sides)) };
  }

  #gather(fact, i, frame) {
    const [source, , otherwise] = fact.node.args.map((id) => this.facts[id]);
    const index = this.#operand(fact, 1, i, frame);
    // Nothing needs the index of a gather from an empty batch.
    const indexStatus = source.count === 0 ? perhapsUnused(index.status) : index.status;
    if (isNotOk(index.status)) return this.#unchosen(fact, indexStatus);
    const at = decided(index.entries[0]);
    let element;
    if (at >= 0 && at < this.activeCount(undefined, source.count, this.#reads(source))) {
      this.events.add('gather in range');
      element = cross(this.#operand(fact, 0, at, frame), fact.type);
      if (!isFine(index.status)) element = perhapsUnread(element, fact.type);
    } else {
      this.events.add(`gather out of range ${otherwise ? 'with' : 'without'} otherwise`);
      element = otherwise ? this.#operand(fact, 2, i, frame) : unknownElement(fact, status(MISSING));
    }
    const entries = entrywise((_, entry) => entry)(undefined, [element.entries, range(ENTRIES[fact.shape])]);
    return { entries, status: chosenBy(index.status, element.status) };
  }

  #activeElements(reduction) {
    const operands = reduction.node.args.map((id) => this.facts[id]);
    return range(this.activeCount(reduction, reduction.termCount, this.#reads(...operands)));
  }

  /** The index that a reduction is given for a term, or −1 if that has no value. */
  #targetOf(reduction, i, frame) {
    const index = this.#operand(reduction, 1, i, frame);
    return isNotOk(index.status) ? -1 : decided(isFine(index.status) ? index.entries[0] : undefined);
  }

  #bin(fact, at, frame) {
    const { bin, targets } = fact.node;
    const cells = this.#activeElements(fact).map((i) => this.#targetOf(fact, i, frame));
    const before = (end) => range(end).flatMap((cell) => range(cells.length).filter((i) => cells[i] === cell));
    return fine([bin === 'order' ? (before(targets)[at] ?? 2 ** 32 - 1) : before(at + Number(bin === 'ends')).length]);
  }

  /** A term as a sum with a resolution takes it. One that is not finite or is too large is invalid. */
  #inFixedPoint({ entries, status: given }, step) {
    const leaves = entries.map(reals.primalOf);
    const isBad = leaves.some((leaf) => !isFinite(leaf) && !isUnknown(leaf));
    const mayBeBad = leaves.some((leaf) => !(Math.abs(leaf.value) + 2 * leaf.error < 2 ** 30 * step));
    return {
      entries: entries.map((entry) => reals.roundedTo(step, entry)),
      status: mayBeBad ? greatest(given, status(isBad ? INVALID : OK, INVALID)) : given,
    };
  }

  /** An element that needs an overrun loop, or whose range has no value, spoils every target. */
  #atomicSum(fact, target, frame) {
    const { resolution, args } = fact.node;
    const [body, by, counter] = args;
    const reads = new Set(this.#reads(...args.map((id) => this.facts[id])).map(({ id }) => id));
    const loop = { ...fact, reads, binds: fact.binds ?? [], node: { args: [counter, body, by] } };
    const spoiling = (least) => ({ ...status(least, INVALID), followsOverrun: true });
    let all = FINE;
    const terms = this.#activeElements(fact).flatMap((i) => {
      const iterations = fact.binds ? this.#iterations(loop, i, frame) : { counters: [0], status: FINE };
      if (!isFine(iterations.status)) all = greatest(all, spoiling(iterations.counters ? OK : INVALID));
      return (iterations.counters ?? []).flatMap((k) => {
        const iteration = fact.binds ? newFrame(frame, { counter, bindings: new Map([[counter, fine([k])]]) }) : frame;
        if (!isFine(this.#statusOfInnerLoops(loop, i, iteration))) {
          all = greatest(all, spoiling(OK));
          if (!isFine(this.#operand(fact, 1, i, iteration).status)) throw AMBIGUOUS;
        }
        if (this.#targetOf(fact, i, iteration) !== target) return [];
        const term = cross(this.#operand(fact, 0, i, iteration), this.facts[body].type);
        return resolution ? this.#inFixedPoint(term, resolution) : term;
      });
    });
    return {
      entries: REDUCERS.sum.evaluate(arithmeticOf(this.facts[body].type), terms, ENTRIES[fact.shape]),
      status: greatest(all, greatestOf(terms)),
    };
  }

  #reduce(fact, target, frame) {
    const { reducer, length, args } = fact.node;
    const operands = args.map((id) => this.facts[id]);
    const belongs = (i) =>
      args.length > 1 ? this.#targetOf(fact, i, frame) === target : !length || Math.floor(i / length) === target;
    const terms = this.#activeElements(fact)
      .filter(belongs)
      .map((index) => ({ index, ...cross(this.#operand(fact, 0, index, frame), operands[0].type) }));
    const all = greatestOf(terms);
    if (isNotOk(all)) this.events.add('reduction with a term that is not ok');
    return {
      entries: REDUCERS[reducer].evaluate(arithmeticOf(operands[0].type), terms, ENTRIES[fact.shape]),
      status: all,
    };
  }

  /** The values of a loop's counter, which are undefined if it cannot run, and the status that its range gives it. */
  #iterations(loop, i, frame) {
    const [counter, ...parts] = loop.node.args.map((id) => this.facts[id]);
    const bounds = counter.node.args.map((_, k) => this.#operand(counter, k, i, frame));
    const given = greatestOf(bounds);
    const [to, from = 0] = bounds
      .map((bound) => (isNotOk(bound.status) ? undefined : decided(bound.entries[0])))
      .toReversed();
    // A loop in the body may be hoisted, and then it is overrun even if the body never runs.
    // The gradient of a total computes the loops of its terms again.
    const mayOverrun = ({ id, op, isConstant, isTotal }) =>
      op === 'counter' ? id !== counter.id && !isConstant : op === 'gradient' && isTotal;
    const hoisted = this.#reads(...parts).some(mayOverrun);
    const ofBody = status(OK, OK, hoisted ? MAYBE : NO);
    if (isNotOk(given)) {
      const isSuspect = from < 0 || to > ITERATION_LIMIT;
      return { status: [this.#worstCase(loop), isSuspect ? status(OK, OK, MAYBE) : ofBody].reduce(greatest, given) };
    }
    if (from >= to) return { counters: [], status: greatest(given, ofBody) };
    if (from < 0 || to - from > ITERATION_LIMIT) {
      this.events.add(from < 0 ? 'range that starts below zero' : 'range past the iteration limit');
      // A sum of constant zeros needs no loop.
      const isZeroAtTimes = ({ op, node }) => op === 'gradient' || (op === 'literal' && node.value === 0);
      const mayBeZero = loop.node.reducer === 'sum' && this.#reads(...parts).some(isZeroAtTimes);
      return { status: greatest(given, { ...this.#worstCase(loop), overrun: mayBeZero ? MAYBE : YES }) };
    }
    demand(to - from <= LONGEST_LOOP, 'A loop is too long to interpret.');
    return { counters: range(to - from).map((k) => from + k), status: given };
  }

  /** A loop shares its budget with the loops that it reads. So one of those that is overrun may spoil it, even if its value is not used. */
  #statusOfInnerLoops(loop, i, iteration) {
    const isInner = ({ id: other, op, scope }) =>
      (op === 'loop' || op === 'fold') &&
      other !== loop.id &&
      [...scope].every((id) => loop.scope.has(id) || loop.binds.includes(id) || this.facts[id].op === 'input');
    const inner = this.#reads(loop).filter(isInner);
    const totals = this.#reads(loop).filter(({ op, isTotal }) => op === 'gradient' && isTotal);
    return inner.some((each) => this.#evaluate(each, i, iteration).status.overrun !== NO) ||
      totals.some((each) => !isFine(this.#evaluate(each, i, iteration).status))
      ? status(OK, OK, MAYBE)
      : FINE;
  }

  #loop(fact, i, frame) {
    const [counter, body] = fact.node.args;
    const iterations = this.#iterations(fact, i, frame);
    if (!iterations.counters) return unknownElement(fact, iterations.status);
    const terms = iterations.counters.map((index) => {
      const bindings = new Map([[counter, fine([index])]]);
      const iteration = newFrame(frame, { counter, bindings });
      const term = this.#operand(fact, 1, i, iteration);
      return { index, ...term, status: greatest(term.status, this.#statusOfInnerLoops(fact, i, iteration)) };
    });
    const entries = REDUCERS[fact.node.reducer].evaluate(
      arithmeticOf(this.facts[body].type),
      terms,
      ENTRIES[fact.shape],
    );
    return { entries, status: greatest(iterations.status, greatestOf(terms)) };
  }

  #fold(fact, i, frame) {
    const [counter] = fact.node.args;
    const iterations = this.#iterations(fact, i, frame);
    let states = fact.states.map((state) => this.#operand(state, 1, i, frame));
    let ofStates = greatestOf(states);
    for (const index of iterations.counters ?? []) {
      const bindings = new Map(fact.states.map(({ id }, k) => [id, states[k]])).set(counter, fine([index]));
      const iteration = newFrame(frame, { counter, bindings });
      if (fact.condition) {
        const condition = this.#operand(fact, fact.node.args.length - 1, i, iteration);
        // Whether the loop goes on is then open, and so is all that it would meet.
        if (!isFine(condition.status) || !isFine(this.#statusOfInnerLoops(fact, i, iteration))) throw AMBIGUOUS;
        const [N, [value]] = [arithmeticOf(fact.condition.type), condition.entries];
        if (!N.isNan(value) && !decided(N.compare(value, N.constant(0)))) {
          this.events.add(index === iterations.counters[0] ? 'fold that ends at once' : 'fold that ends early');
          break;
        }
      }
      states = fact.states.map((_, k) => this.#operand(fact, 2 + 2 * k, i, iteration));
      ofStates = [greatestOf(states), this.#statusOfInnerLoops(fact, i, iteration)].reduce(greatest, ofStates);
    }
    if (!iterations.counters) states = fact.states.map((state) => unknownElement(state));
    // The result may not depend on the state that is overrun.
    const all = greatest(iterations.status, perhapsUnused(ofStates));
    return { entries: [], states: states.map(({ entries }) => entries), status: all };
  }

  #gradient(fact, i, frame) {
    const { isTotal, node } = fact;
    const name = `gradient ${fact.id}`;
    if (!frame.memo.has(name))
      frame.memo.set(name, newFrame(frame, { variable: node.args[1], tag: ++this.#tags, isTotal }));
    const perturbed = frame.memo.get(name);
    const scalar = this.#operand(fact, 0, isTotal ? 0 : i, perturbed);
    const size = ENTRIES[this.facts[node.args[1]].shape];
    const first = isTotal && fact.varies ? i * size : 0;
    const partials = range(size).flatMap((k) =>
      scalar.entries.map((entry) => reals.partialOf(entry, perturbed.tag, first + k)),
    );
    // Forward and reverse mode need not agree on which value that is not finite they give.
    const entries = partials.map((partial) =>
      reals.mapLeaves(partial, (leaf, order) => {
        if (leaf === TAINTED && order === 0) return UNKNOWN;
        return isFinite(leaf) || isUnknown(leaf) ? leaf : NOT_FINITE;
      }),
    );
    if (!isTotal && (scalar.status.overrun !== NO || scalar.status.followsOverrun))
      return unknownElement(fact, perhapsUnused(scalar.status));
    if (!isTotal || isFine(scalar.status)) return { entries, status: scalar.status };
    const isTainted = partials.some((partial) => reals.primalOf(partial) === TAINTED);
    return { entries, status: status(isTainted ? INVALID : OK, Math.max(INVALID, scalar.status.most)) };
  }
}
