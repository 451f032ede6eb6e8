// The kernel that multiplies the blocks, by the definition. Its operands are packed in strips, so that each step
// along the inner index reads neighbouring vec4s of both. An invocation keeps a block of the result in registers.
import type { View } from '../data/view.js';
import { range, roundDown } from '../integers.js';
import { fixed, START, whole, type Kernel, type Operand } from '../wgsl/kernel.js';
import { block } from '../wgsl/text.js';
import { privateIteration, sharedIteration, sumName } from './base-iteration.js';
import { stripsOf, type Blocking } from './blocking.js';
import { lanesOf, stackGrid, type Patch, type Sink, type Stack } from './grid.js';

/** Multiplications in one dispatch: a few hundredths of a second on the slowest GPUs, far from any watchdog. */
const MOST_MULTIPLICATIONS = 2 ** 30;

const WORKGROUP_SIZE = 64;

/** In software an invocation is long and a dispatch has few, so small workgroups share them more evenly among the cores. */
const SOFTWARE_WORKGROUP_SIZE = 16;

/** A dispatch has room for this many workgroups. Halving a longer one leaves it at least 256, which fill a large GPU. */
const WORKGROUPS = 512;

/** The same memory, with so many quads as one element. */
function widened(view: View, quads: number): View {
  const layout = { ...view.layout, size: 4 * quads, positions: range(4 * quads) };
  return { ...view, parent: view.parent ?? view, layout, count: Math.floor(view.count / quads), stride: 16 * quads };
}

/** A stack that is written `width` neighbouring quads at a time. */
function rowSink({ view, rows, quads }: Stack, width: number): Sink {
  const operand: Operand = { ...whole('products', widened(view, width)), written: true };
  return {
    operands: [operand],
    uniforms: [fixed('products_rows', rows), fixed('products_width', quads / width)],
    store: (memory, patch, values) =>
      patch.rows.flatMap((row, r) =>
        memory.store(
          operand,
          `((${patch.matrix} * params.products_rows + ${row}) * params.products_width + (${patch.quads[0]}) / ${width}u)`,
          values.slice(r * width, (r + 1) * width).flatMap(lanesOf),
        ),
      ),
  };
}

const invocationsOf = ({ matrices, rows, quads }: Stack, blocking: Blocking): number =>
  (matrices * rows * 4 * quads) / (blocking.rows * blocking.columns);

/** The steps of the inner index that one kernel takes. After the first, a kernel goes on from the sums so far. */
type Steps = readonly [from: number, to: number];

function stepsKernel(left: Stack, right: Stack, products: Stack, blocking: Blocking, [from, to]: Steps): Kernel {
  const { rows, columns, depth, side, isSoftware } = blocking;
  const isShared = side > 1;
  const grid = stackGrid('products', products, true);
  const out = isSoftware ? rowSink(products, columns / 4) : grid;
  const strips = stripsOf(blocking);
  const operands = [left, right].map(({ view }, k) =>
    whole('ab'[k], isSoftware ? widened(view, depth * strips[k]) : view),
  );
  const [high, wide] = [left, right].map(({ quads }, k) => quads / strips[k]);
  const sums = range(rows).flatMap((row) => range(columns / 4).map((quad) => [row, quad]));
  const patch: Patch = {
    matrix: 'matrix',
    rows: range(rows).map((row) => `top + ${4 * side * (row >> 2) + (row & 3)}u`),
    quads: range(columns / 4).map((quad) => `first + ${quad * side}u`),
  };
  return {
    invocations: invocationsOf(products, blocking),
    mostInvocations: MOST_MULTIPLICATIONS / (rows * columns * (to - from)),
    workgroupSize: isSoftware ? SOFTWARE_WORKGROUP_SIZE : WORKGROUP_SIZE,
    cooperative: isShared,
    operands: [...operands, ...out.operands],
    uniforms: [
      START,
      fixed('high', high),
      fixed('wide', wide),
      fixed('inner', left.rows),
      fixed('from_step', from),
      fixed('to_step', to),
      ...out.uniforms,
    ],
    print(memory) {
      const place = [
        `let top = t / params.wide % params.high * ${rows * side}u + 4u * down;`,
        `let first = t % params.wide * ${strips[1]}u + across;`,
      ];
      const before = from ? grid.load(memory, patch) : undefined;
      const body = [
        `let t = (params.start + i) / ${side * side}u;`,
        isShared ? `let down = lane / ${side}u; let across = lane % ${side}u;` : 'let down = 0u; let across = 0u;',
        'let matrix = t / (params.high * params.wide);',
        `let a_first = t / params.wide * params.inner * ${strips[0]}u;`,
        `let b_first = (matrix * params.wide + t % params.wide) * params.inner * ${strips[1]}u;`,
        ...place,
        ...(before?.lines ?? []),
        sums.map(([row, quad], k) => `var ${sumName(row, quad)} = ${before?.values[k] ?? 'vec4f()'};`).join(' '),
        ...block(
          `for (var k = params.from_step; k < params.to_step; k += ${depth}u)`,
          (isShared ? sharedIteration : privateIteration)(memory, operands, blocking),
        ),
        ...out.store(
          memory,
          patch,
          sums.map(([row, quad]) => sumName(row, quad)),
        ),
      ];
      const shared = strips.map(
        (strip, k) => `var<workgroup> ${operands[k].name}_shared: array<vec4f, ${depth * strip}>;`,
      );
      return {
        notes: [`The direct product of blocks, ${rows}×${columns} results an invocation.`],
        helpers: isShared ? [shared] : [],
        body,
      };
    },
  };
}

/**
 * Each matrix of `products` is the transpose of that of `left`, times that of `right`. On hardware a long inner index
 * is split over several kernels, so that each dispatch is short and still has many workgroups.
 */
export function baseKernels(left: Stack, right: Stack, products: Stack, blocking: Blocking): Kernel[] {
  const inner = left.rows;
  const invocations = Math.min(invocationsOf(products, blocking), WORKGROUPS * WORKGROUP_SIZE);
  const longest = roundDown(MOST_MULTIPLICATIONS / (invocations * blocking.rows * blocking.columns), blocking.depth);
  const length = blocking.isSoftware ? inner : longest;
  return range(Math.ceil(inner / length)).map((k) =>
    stepsKernel(left, right, products, blocking, [k * length, Math.min(inner, (k + 1) * length)]),
  );
}
