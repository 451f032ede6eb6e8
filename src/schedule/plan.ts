// The pass that cuts expressions at their shared values, and has a machine compute those in order. Values that need
// none of each other, and that group the same elements in the same way, share their stages. So the centroids of two
// clouds take one pass over the points.
import { lengthOf, type Format } from '../data/elements.js';
import { sortByIndex } from '../data/sort.js';
import type { Stored, Backend } from '../expression/scheduler.js';
import { current, type Node } from '../expression/node.js';
import { postOrder } from '../graph.js';
import { NO_INDEX } from '../ir/loops.js';
import type { NumberType } from '../paper/program.js';
import { depositsOf } from './atomic-sums.js';
import { Limit } from './live-count.js';
import { sumLists, type Sorted } from './lists.js';
import { ELEMENT_INDEX, formatFor, ifBelow, INDICES, typed, valid } from '../expression/indexing.js';
import { cut, probe, standInFor, type Probed } from './probe.js';
import { isShared, pairsOf, sourcesOf, type Reduction, type Shared, type Work } from '../expression/staged-nodes.js';
import { tallyOf, together } from './accumulator.js';
import { combineRuns, combineStored } from './tree.js';
import { EXTREME_OF } from '../functions/reduce-range.js';

/** Terms of more steps than this are printed once. Their arithmetic then hides the wait for their loads. */
const SHORT = 64;

/** A tree gives this many terms 512 invocations, which leave most of a GPU idle. */
const FEW = 2 ** 15;

/** A shared value that is needed. Its terms are computed in `kind`. */
interface Need extends Probed {
  readonly value: Shared;
  readonly kind: NumberType;
}

const isSearch = (work: Work): boolean => work.way === 'runs' && work.word in EXTREME_OF;

const wordOf = ({ value: { work } }: Need): Reduction => (work.way === 'runs' ? work.word : 'sum');

/** Whether two values that are alike are one, as where a formula asks for `sum(x)` twice. */
const areSame = (x: Need, y: Need): boolean =>
  x.kind === y.kind &&
  wordOf(x) === wordOf(y) &&
  x.value.operands.every((operand, k) => operand === y.value.operands[k]);

function needOf(value: Shared, word: NumberType): Need {
  const { work, operands } = value;
  const kind = isSearch(work) ? (operands[0].kind ?? 'f32') : (value.kind ?? word);
  const found =
    work.way === 'taps'
      ? probe([depositsOf(value, kind)], ['u32'])
      : probe(
          operands,
          operands.map((_, k) => (k % 2 ? 'u32' : kind)),
        );
  return { ...found, value, kind };
}

/** Whether two values can be computed together. */
function areAlike({ value: x }: Need, { value: y }: Need): boolean {
  if (x.count !== y.count) return false;
  if (x.work.way === 'runs' && y.work.way === 'runs') return x.work.length === y.work.length;
  if (x.work.way === 'indices' && y.work.way === 'indices') {
    return (
      x.work.elements === y.work.elements &&
      x.operands.length === y.operands.length &&
      pairsOf(x).every(([, index], k) => index === pairsOf(y)[k][1])
    );
  }
  return x.work.way === 'copy' && y.work.way === 'copy';
}

export class Plan {
  readonly limit: Limit;
  /** Whether it has any shared value. */
  readonly isShared: boolean;
  readonly #machine: Backend;
  readonly #places = new Map<Shared, Stored>();

  /** Computes all that `nodes` need. `kinds` are what those are computed in. */
  constructor(machine: Backend, nodes: readonly Node[], kinds: readonly NumberType[], count?: Stored) {
    this.#machine = machine;
    const needs = new Map<Shared, Need>();
    const needsOf = (probed: Probed): Need[] =>
      [...probed.needs].map(([value, word]) => needs.get(value) ?? needs.set(value, needOf(value, word)).get(value)!);
    const values = postOrder(nodes, sourcesOf).filter(isShared);
    this.limit = new Limit(count, values);
    this.isShared = values.length > 0;
    const all = values.length ? postOrder(needsOf(probe(nodes, kinds)), needsOf) : [];

    const depths = new Map<Need, number>();
    const groups: Need[][] = [];
    for (const need of all) {
      depths.set(need, 1 + Math.max(0, ...needsOf(need).map((other) => depths.get(other)!)));
      const group = groups.find(([other]) => depths.get(other) === depths.get(need) && areAlike(other, need));
      if (group) group.push(need);
      else groups.push([need]);
    }
    for (const group of groups.toSorted(([x], [y]) => depths.get(x)! - depths.get(y)!)) {
      const distinct = group.filter((need) => group.find((other) => areSame(other, need)) === need);
      const places = this.#compute(distinct);
      for (const need of group) this.#places.set(need.value, places[distinct.findIndex((own) => areSame(own, need))]);
    }
  }

  /** `nodes` as one stage. A shared value that they do not need keeps its stand-in, which nothing reads. */
  cut(nodes: readonly Node[]): Node[] {
    const placeOf = (value: Shared): Stored => this.#places.get(value) ?? standInFor(value);
    return cut(nodes, placeOf, (rebuilt, original) => this.limit.applyTo(rebuilt, original));
  }

  #compute(group: readonly Need[]): Stored[] {
    const machine = this.#machine;
    const [{ value }] = group;
    const { work, count } = value;
    const formats = group.map((need) => formatFor(need.value.shape, need.value.kind ?? need.kind));
    if (!count) return machine.allocate(0, formats);
    if (work.way === 'table') return [machine.table(work.values)];
    const limit = this.limit.on(
      group.flatMap((need) => need.value.operands),
      work.elements,
    );
    if (work.way === 'copy') return this.#store(this.#termsOf(group), count);
    if (work.way === 'runs') return this.#runs(group, work, limit);
    const bytes =
      ((work.elements * value.operands.length) / 2) * formats.reduce((all, format) => all + 4 * lengthOf(format), 0);
    if (work.way === 'indices' && bytes && bytes <= machine.capacity)
      return this.#lists(group, work.elements, formats, limit);
    return group.map((need, k) => {
      const [out] = machine.allocate(count, [formats[k]]);
      machine.deposit(this.cut([depositsOf(need.value, need.kind)])[0], work.elements, out, limit);
      return out;
    });
  }

  /** The terms of each value, as a stage that always has a value. */
  #termsOf(group: readonly Need[]): Node[] {
    return this.cut(group.map(({ value, kind }) => typed(valid(value.operands[0]), kind)));
  }

  #store(terms: readonly Node[], count: number, limit?: Stored): Stored[] {
    const places = this.#machine.allocate(
      count,
      terms.map(({ shape, kind }) => formatFor(shape, kind)),
    );
    this.#machine.compute(terms, places, limit);
    return places;
  }

  #runs(group: readonly Need[], { elements, length }: Work & { way: 'runs' }, limit?: Stored): Stored[] {
    const tallies = group.map((need) =>
      tallyOf(wordOf(need), { shape: need.value.operands[0].shape, kind: need.kind }),
    );
    const [word, kind] = [wordOf(group[0]), group[0].kind];
    const isUniform =
      !(word in EXTREME_OF) && kind !== 'complex' && group.every((need) => wordOf(need) === word && need.kind === kind);
    const eachNumber = isUniform ? tallyOf(word, { shape: 'scalar', kind }) : undefined;
    const runs = { runs: group[0].value.count, length, limit, eachNumber };
    const terms = this.#termsOf(group);
    const items = group.flatMap(({ value }, k) => (isSearch(value.work) ? [terms[k], ELEMENT_INDEX] : [terms[k]]));
    const isLong = group.reduce((all, { steps }) => all + steps, 0) > SHORT;
    // A term with a loop is long work for one invocation already, so each gets its own. So does a long one among few.
    const results =
      group.some(({ hasLoops }) => hasLoops) || (isLong && elements <= FEW)
        ? combineStored(this.#machine, together(tallies), this.#store(items, elements, limit), runs)
        : combineRuns(this.#machine, together(tallies), items, { ...runs, isLong });
    return tallies.map(({ formats }) => results.splice(0, formats.length).at(-1)!);
  }

  #lists(group: readonly Need[], elements: number, formats: readonly Format[], limit?: Stored): Stored[] {
    const machine = this.#machine;
    const [{ value }] = group;
    const given = pairsOf(value).map(([, index]) => index);
    const terms = machine.allocate(given.length * elements, formats);
    const slotsOf = (all: readonly Stored[]): Stored[] =>
      given.flatMap((_, k) => all.map((held) => machine.part(held, k * elements, elements)));
    const values = this.cut(given.flatMap((_, k) => group.map((need) => valid(need.value.operands[2 * k]))));
    const tables = given.flatMap((index) =>
      isShared(index) && index.work.way === 'table' && index.count === elements ? [index.work.values] : [],
    );
    let sorted: Sorted;
    if (!limit && tables.length === given.length) {
      machine.compute(values, slotsOf(terms));
      sorted = this.#sortTables(tables, value.count);
    } else {
      const [indices] = machine.allocate(terms[0].count, [INDICES]);
      const own = this.cut(given.map(valid)).map((index) =>
        limit ? ifBelow(ELEMENT_INDEX, current(limit), index, NO_INDEX) : index,
      );
      machine.compute([...values, ...own], [...slotsOf(terms), ...slotsOf([indices])]);
      sorted = { ...machine.lists(indices, value.count), indices, longest: indices.count };
    }
    return sumLists(
      machine,
      together(group.map((need) => tallyOf('sum', { shape: need.value.shape, kind: need.kind }))),
      terms,
      sorted,
    );
  }

  #sortTables(tables: readonly Uint32Array[], targets: number): Sorted {
    const machine = this.#machine;
    const indices = new Uint32Array(tables.length * tables[0].length);
    tables.forEach((table, k) => indices.set(table, k * table.length));
    const { starts, order } = sortByIndex(indices, targets);
    const edges = machine.table(starts);
    return {
      firsts: machine.part(edges, 0, targets),
      ends: machine.part(edges, 1, targets),
      order: machine.table(order),
      indices: machine.table(indices),
      longest: starts.reduce((most, end, j) => Math.max(most, end - starts[Math.max(j - 1, 0)]), 0),
    };
  }
}
