// The kernels of a large product, in order. For each panel: the balance, the scales and the guard; the sums of A and
// of B level by level, the products of the blocks, and their sums back up through the levels; and the direct
// product, in case the guard asks for it. All panels, and both ways, use the same scratch memory.
import { plainElement } from '../data/elements.js';
import { findLayout } from '../data/layouts.js';
import type { View } from '../data/view.js';
import { range } from '../integers.js';
import type { Dimensions } from '../paper/program.js';
import type { Kernel } from '../wgsl/kernel.js';
import type { Scratch } from '../wgsl/scratch.js';
import { balanceKernel, meansKernel, SAMPLES } from './balance.js';
import { baseKernels } from './base.js';
import { stripsOf, type Blocking } from './blocking.js';
import { gated } from './gate.js';
import { stackGrid, type Stack } from './grid.js';
import { verdictKernel } from './guard.js';
import { levelsFor, type Level, type Panels } from './plan.js';
import { scalesKernel } from './scales.js';
import { TRIVIAL } from './sides.js';
import { joinKernel, splitKernel } from './sums.js';
import { surveyKernel, surveyQuads } from './survey.js';
import { operandSource, resultSink, transposed, type Scaling, type Window } from './window.js';

export interface Way {
  readonly blocking: Blocking;
  /** Whether the inner index is balanced, and the direct product taken where that is not enough. */
  readonly guard: boolean;
}

/** The parts of A and B that one panel multiplies, and the part of the result that it sets or adds to. */
interface Panel {
  readonly operands: readonly Window[];
  readonly result: Window;
  readonly adds: boolean;
}

/** The scratch memory of one level. */
type Stacks = Record<'left' | 'right' | 'products', Stack>;

const allocate = (
  scratch: Scratch,
  count: number,
  layout: 'xyzw' | 'scalar' = 'xyzw',
  type: 'f32' | 'u32' = 'f32',
): View => scratch.allocate(count, { layout: findLayout(layout), element: plainElement(type) });

function stacksOf(
  levels: readonly Level[],
  blocking: Blocking,
  viewOf: (name: keyof Stacks, quads: number) => View,
): Stacks[] {
  return levels.map(({ matrices, sizes: [height, inner, width] }, level) => {
    const strips = level === levels.length - 1 ? stripsOf(blocking) : [];
    const stack = (name: keyof Stacks, rows: number, columns: number, strip?: number): Stack => ({
      view: viewOf(name, (matrices * rows * columns) / 4),
      matrices,
      rows,
      quads: columns / 4,
      strip,
    });
    return {
      left: stack('left', inner, height, strips[0]),
      right: stack('right', inner, width, strips[1]),
      products: stack('products', height, width),
    };
  });
}

/** Down through the levels, the products of the blocks, and back up. */
function levelKernels(
  { operands, result, adds }: Panel,
  { sides }: Level,
  stacks: readonly Stacks[],
  blocking: Blocking,
  scalings?: readonly Scaling[],
): Kernel[] {
  const [dm, dk, dn] = sides.dimensions;
  const splits = stacks.flatMap((levelStacks, level) =>
    (['left', 'right'] as const).map((side, k) => {
      const from = level ? stackGrid('above', stacks[level - 1][side]) : operandSource(operands[k], scalings?.[k]);
      return splitKernel(sides[side], [dk, k ? dn : dm], from, levelStacks[side], !k);
    }),
  );
  const joins = stacks.map(({ products }, level) => {
    const scales = scalings?.map((scaling) => scaling.scales);
    const to = level ? stackGrid('above', stacks[level - 1].products, true) : resultSink(result, adds, scales);
    return joinKernel(sides.result, [dm, dn], sides.rank, products, to);
  });
  const { left, right, products } = stacks.at(-1)!;
  return [...splits, ...baseKernels(left, right, products, blocking), ...joins.toReversed()];
}

/** Allocates the scratch memory, and gives the kernels of any panel. */
function panelKernels({ sizes, levels }: Panels, way: Way, scratch: Scratch): (panel: Panel) => Kernel[] {
  const { blocking, guard } = way;
  const [first] = levels;
  const stacks = stacksOf(levels, blocking, (_, quads) => allocate(scratch, quads));
  if (first.sides === TRIVIAL) return (panel) => levelKernels(panel, first, stacks, blocking);

  const inner = sizes[1];
  const sides = [0, 2].map((axis) => {
    const quads = (first.sizes[axis] * first.sides.dimensions[axis]) / 4;
    return {
      survey: allocate(scratch, surveyQuads(inner) * quads, 'xyzw', 'u32'),
      scales: allocate(scratch, 2 * quads),
      ...(guard && { balance: allocate(scratch, inner, 'scalar'), unevenness: allocate(scratch, quads) }),
    };
  });
  const scaling = ({ operands }: Panel): Kernel[] =>
    sides.flatMap(({ survey, scales, balance, unevenness }, k) => [
      surveyKernel(operands[k], scales.count / 2, survey, balance),
      scalesKernel(operands[k].rows, survey, scales, unevenness),
    ]);
  const scheme = (panel: Panel): Kernel[] => levelKernels(panel, first, stacks, blocking, sides);
  if (!guard) return (panel) => [...scaling(panel), ...scheme(panel)];

  const [ofLines, ofInner] = [SAMPLES, inner].map((count) => sides.map(() => allocate(scratch, count)));
  const verdict = allocate(scratch, 1, 'scalar', 'u32');
  // A scheme has at least as many products as any of its matrices has entries, so its first level has room for these.
  const packing = levelsFor(sizes, TRIVIAL, 0, blocking);
  const packed = stacksOf(packing, blocking, (name) => stacks[0][name].view);
  return (panel) => [
    ...panel.operands.flatMap((window, k) => [
      meansKernel(window, ofLines[k]),
      meansKernel(transposed(window), ofInner[k], ofLines[k]),
    ]),
    balanceKernel(
      panel.operands[0].rows,
      ofInner,
      sides.map(({ balance }) => balance!),
    ),
    ...scaling(panel),
    verdictKernel(
      sides.map(({ unevenness }) => unevenness!),
      verdict,
    ),
    ...gated([levelKernels(panel, packing[0], packed, blocking), scheme(panel)], verdict, scratch),
  ];
}

export function productKernels(
  [a, b, c]: readonly View[],
  [m, k, n]: Dimensions,
  panels: Panels,
  way: Way,
  scratch: Scratch,
): Kernel[] {
  const { sizes } = panels;
  function panelAt(top: number, start: number, left: number): Panel {
    const [rows, inner, columns] = [m - top, k - start, n - left].map((rest, axis) => Math.min(rest, sizes[axis]));
    return {
      operands: [
        { view: a, origin: top * k + start, rows: inner, columns: rows, rowStep: 1, columnStep: k },
        { view: b, origin: start * n + left, rows: inner, columns, rowStep: n, columnStep: 1 },
      ],
      result: { view: c, origin: top * n + left, rows, columns, rowStep: n, columnStep: 1 },
      adds: start > 0,
    };
  }
  const [tops, starts, lefts] = [m, k, n].map((size, axis) =>
    range(Math.ceil(size / sizes[axis])).map((part) => part * sizes[axis]),
  );
  return tops
    .flatMap((top) => lefts.flatMap((left) => starts.map((start) => panelAt(top, start, left))))
    .flatMap(panelKernels(panels, way, scratch));
}
