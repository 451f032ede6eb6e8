// The sizes of a large product. It is cut into panels that fit the scratch memory and the device's bindings,
// and each panel is padded with zeros until its blocks suit the base kernel.
import { fail } from '../errors.js';
import { range, roundUp } from '../integers.js';
import type { Dimensions } from '../paper/program.js';
import { ALIGNMENT } from '../wgsl/bindings.js';
import { SAMPLES } from './balance.js';
import type { Blocking } from './blocking.js';
import { TRIVIAL, type Sides } from './sides.js';
import { surveyQuads } from './survey.js';

const MOST_SCRATCH_BYTES = 2 ** 28;

/** The longest inner index of a panel. It bounds the loop of one invocation. */
const MOST_INNER = 8192;

/** More than this many levels are never taken by default, since each multiplies the error. */
const MOST_DEFAULT_LEVELS = 2;

/**
 * What a value of scratch memory costs, in multiplications. The figure for software is measured. That for hardware
 * is reasoned: a GPU does about ten operations in the time that it moves a byte.
 */
const SCRATCH_COST = { software: 10, hardware: 40 };

/** What the guard adds for a value of A or B, in the same unit: measured in software, and one more read on hardware. */
const GUARD_COST = 20;

/** The blocks after some number of levels: how many, and their m, k and n. */
export interface Level {
  readonly sides: Sides;
  readonly matrices: number;
  readonly sizes: Dimensions;
}

export interface Panels {
  readonly sizes: Dimensions;
  /** With no level of a scheme, there is one that only packs. */
  readonly levels: readonly Level[];
}

const each = (make: (axis: number) => number): Dimensions => [make(0), make(1), make(2)];

export function levelsFor(
  sizes: Dimensions,
  scheme: Sides,
  count: number,
  { rows, columns, depth, side }: Blocking,
): Level[] {
  const sides = count ? scheme : TRIVIAL;
  const last = count || 1;
  const unit = [rows * side, depth, columns * side];
  const least = each((axis) => roundUp(sizes[axis] / sides.dimensions[axis] ** last, unit[axis]));
  return range(last).map((level) => ({
    sides,
    matrices: sides.rank ** (level + 1),
    sizes: each((axis) => least[axis] * sides.dimensions[axis] ** (last - level - 1)),
  }));
}

/** The values in the sums of A, the sums of B and the products. */
const valuesOf = ({ matrices, sizes: [m, k, n] }: Level): number[] =>
  [m * k, k * n, m * n].map((area) => matrices * area);

const total = (values: readonly number[]): number => values.reduce((x, y) => x + y, 0);

/** The survey, scales and unevenness of each line of a panel; the means and balance of its inner index; the verdict. */
function scalingBytes({ sides, sizes }: Level): number {
  const [m, k, n] = each((axis) => sizes[axis] * sides.dimensions[axis]);
  return (m + n) * (4 * surveyQuads(k) + 12) + 40 * k + 32 * SAMPLES + 4;
}

export function panelsFor(
  whole: Dimensions,
  scheme: Sides,
  count: number,
  blocking: Blocking,
  bindingBytes: number,
): Panels {
  const [, k, n] = whole;
  // The rows of a panel are bound together, with what lies between them.
  const rowsOf = (width: number): number => Math.max(1, Math.floor((bindingBytes - ALIGNMENT) / (4 * width)));
  const most = [rowsOf(Math.max(k, n)), Math.min(rowsOf(n), MOST_INNER), Infinity];
  const parts = [...each((axis) => Math.ceil(whole[axis] / most[axis]) || 1)];
  for (;;) {
    const sizes = each((axis) => Math.ceil(whole[axis] / parts[axis]));
    const levels = levelsFor(sizes, scheme, count, blocking);
    const bytes = levels.flatMap(valuesOf).map((values) => 4 * values);
    if (count) bytes.push(scalingBytes(levels[0]));
    if (total(bytes) <= MOST_SCRATCH_BYTES && Math.max(...bytes) <= bindingBytes) return { sizes, levels };
    const [least] = levelsFor([1, 1, 1], scheme, count, blocking);
    const [axis] = range(3)
      .filter((next) => levels[0].sizes[next] > least.sizes[next])
      .toSorted((x, y) => sizes[y] - sizes[x]);
    if (axis === undefined) {
      fail(
        'limit',
        `levels is ${count}, which needs ${total(bytes)} bytes of scratch memory, and the limit is ${MOST_SCRATCH_BYTES}. Use fewer levels.`,
      );
    }
    parts[axis] += Math.ceil(parts[axis] / 8);
  }
}

/** The number of levels that is expected to be fastest. Another level must promise a twentieth. */
export function defaultLevels(
  whole: Dimensions,
  scheme: Sides,
  blocking: Blocking,
  bindingBytes: number,
  software: boolean,
): number {
  const costOf = (count: number): number => {
    const { sizes, levels } = panelsFor(whole, scheme, count, blocking, bindingBytes);
    const {
      matrices,
      sizes: [m, k, n],
    } = levels.at(-1)!;
    const panels = range(3).reduce((product, axis) => product * Math.ceil(whole[axis] / sizes[axis]), 1);
    const scratch = SCRATCH_COST[software ? 'software' : 'hardware'] * total(levels.flatMap(valuesOf));
    const guard = count ? GUARD_COST * sizes[1] * (sizes[0] + sizes[2]) : 0;
    return panels * (matrices * m * k * n + scratch + guard);
  };
  const fits = (count: number): boolean =>
    4 * total(levelsFor([1, 1, 1], scheme, count, blocking).flatMap(valuesOf)) <
    Math.min(MOST_SCRATCH_BYTES / 2, bindingBytes);
  let count = 0;
  while (count < MOST_DEFAULT_LEVELS && fits(count + 1) && costOf(count + 1) < 0.95 * costOf(count)) count++;
  return count;
}
