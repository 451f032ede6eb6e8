// Combining runs of elements by a tree. Each element of a stage takes in up to 64 of the stage before, and the first
// stage computes its terms as it goes. 64 neighbouring elements share a block of 4,096 terms, and each takes every
// 64th, so that their loads lie side by side. The tree depends on the length alone, so its bits do too.
//
// Short terms are taken four at a time, which lets their loads wait together. That adds 2 u to the 2 u of the loop,
// so the four stages of 2²⁴ terms err by at most 16 u.
import type { Stored, Backend, Reach } from '../expression/scheduler.js';
import { rewrite } from '../expression/graph.js';
import { current, type Node } from '../expression/node.js';
import { range } from '../integers.js';
import { lessThan, minus, divide, ifElse } from '../math/algebra.js';
import { minOf } from '../math/elementary.js';
import { sum, times, type Term } from '../paper/program.js';
import { unsignedRemainderOf } from '../math/remainder.js';
import { ELEMENT_INDEX, elementOf, indexing, setting } from '../expression/indexing.js';
import { absorbing, type Tally } from './accumulator.js';

const FAN = 64;
const BLOCK = FAN * FAN;

export interface Runs {
  readonly runs: number;
  readonly length: number;
  /** One u32: the elements from this one on are left out. */
  readonly limit?: Stored;
  /** The terms are too long to be printed five times. */
  readonly isLong?: boolean;
  /** How to combine one number of an item, if all are combined in that way and each by itself. */
  readonly eachNumber?: Tally;
}

/** The terms of the blocks that some elements of a stage take in. */
function reachOf(length: number, parts: number): Reach {
  const edge = (element: number, blocksOn: number): number =>
    Math.floor(element / parts) * length + Math.min(length, (Math.floor((element % parts) / FAN) + blocksOn) * BLOCK);
  return (start, end) => [edge(start, 0), edge(end - 1, 1)];
}

const partsOf = (length: number): number => Math.ceil(length / FAN) || 1;

/** What `element` of a stage makes of its terms. */
function stageOf(
  tally: Tally,
  { length, limit, isLong }: Runs,
  element: Node,
  termsAt: (index: Node) => readonly Node[],
): readonly Node[] {
  if (!length) return tally.finish(tally.start);
  const given = [element, setting(length), setting(partsOf(length))];
  const blockOf = (i: Term, all: Term): Term => divide(unsignedRemainderOf(i, all), FAN);
  const first = indexing(given, (i, size, all) =>
    sum(
      times(divide(i, all), size),
      times(blockOf(i, all), BLOCK),
      unsignedRemainderOf(unsignedRemainderOf(i, all), FAN),
    ),
  );
  const stride = indexing(given, (i, _, all) => minOf(FAN, minus(all, times(blockOf(i, all), FAN))));
  const whole = indexing(given, (i, size, all) =>
    sum(times(divide(i, all), size), minOf(size, times(sum(blockOf(i, all), 1), BLOCK))),
  );
  const end = limit ? indexing([whole, current(limit)], minOf) : whole;
  const count = indexing([first, end, stride], (from, to, step) =>
    ifElse(lessThan(from, to), sum(divide(minus(minus(to, from), 1), step), 1), 0),
  );

  const termsOf = (k: Node): readonly Node[] =>
    termsAt(indexing([first, stride, k], (from, step, turn) => sum(from, times(step, turn))));
  if (isLong) return tally.finish(absorbing(tally, tally.start, count, termsOf));
  const fours = indexing([count], (all) => divide(all, 4));
  const state = absorbing(tally, tally.start, fours, (k) => {
    const [a, b, c, d] = range(4).map((n) => termsOf(indexing([k], (turn) => sum(times(4, turn), n))));
    return tally.merge(tally.merge(a, b), tally.merge(c, d));
  });
  return tally.finish(absorbing(tally, state, [indexing([fours], (done) => times(4, done)), count], termsOf));
}

/** A stage that computes whole terms. */
function overTerms(machine: Backend, tally: Tally, terms: readonly Node[], runs: Runs): Stored[] {
  const parts = partsOf(runs.length);
  const windows = new Map<Stored, Stored>();
  const termsAt = (index: Node): Node[] =>
    rewrite(terms, (rebuilt) => {
      const { view, operands, lower } = rebuilt;
      if (lower === ELEMENT_INDEX.lower) return index;
      if (!view || operands.length || view.count === 1) return rebuilt;
      if (!windows.has(view)) windows.set(view, machine.window(view, reachOf(runs.length, parts)));
      return elementOf(windows.get(view)!, index);
    });
  const results = machine.allocate(runs.runs * parts, tally.formats);
  machine.compute(stageOf(tally, runs, ELEMENT_INDEX, termsAt), results);
  return results;
}

/** A stage with an element for each number of its results. So one small shader serves every shape and formula. */
function overNumbers(machine: Backend, each: Tally, items: readonly Stored[], runs: Runs): Stored[] {
  const parts = partsOf(runs.length);
  const results = machine.allocate(runs.runs * parts, items);
  const outs = machine.numbersOf(results);
  machine.numbersOf(items).forEach((numbers, k) => {
    const width = numbers.count / items[0].count;
    const window = machine.window(numbers, (start, end) => {
      const [first, last] = reachOf(runs.length, parts)(Math.floor(start / width), Math.ceil(end / width));
      return [first * width, last * width];
    });
    const given = [ELEMENT_INDEX, setting(width)];
    const numberAt = (index: Node): Node[] => [
      elementOf(
        window,
        indexing([...given, index], (i, all, at) => sum(times(at, all), unsignedRemainderOf(i, all))),
      ),
    ];
    machine.compute(stageOf(each, runs, indexing(given, divide), numberAt), [outs[k]]);
  });
  return results;
}

/** The stages that follow one which left `items`. */
function finishRuns(machine: Backend, tally: Tally, items: Stored[], { runs, length, eachNumber }: Runs): Stored[] {
  const parts = partsOf(length);
  return parts === 1 ? items : combineStored(machine, tally, items, { runs, length: parts, eachNumber });
}

/** The items of each run, given those of each element. The terms hold no loop of their own. */
export const combineRuns = (machine: Backend, tally: Tally, terms: readonly Node[], runs: Runs): Stored[] =>
  finishRuns(machine, tally, overTerms(machine, tally, terms, runs), runs);

/** The same for items that one call of `allocate` holds. */
export function combineStored(machine: Backend, tally: Tally, items: readonly Stored[], runs: Runs): Stored[] {
  if (!runs.eachNumber || !runs.length) return combineRuns(machine, tally, items.map(current), runs);
  return finishRuns(machine, tally, overNumbers(machine, runs.eachNumber, items, runs), runs);
}
