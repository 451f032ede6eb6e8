// The kernel that multiplies the blocks, by the definition. Its operands are packed in strips, so that each step
// along the inner index reads neighbouring vec4s of both. An invocation keeps a block of the result in registers,
// and adds the outer product of a few values of A and a few of B to it. In the shared variant, a workgroup first
// copies its two strips to workgroup memory, so that each value is fetched once for eight invocations.
import { range, roundDown } from '../integers.js';
import { fixed, START, whole, type Kernel, type Memory, type Operand } from '../wgsl/kernel.js';
import { block } from '../wgsl/text.js';
import { stackGrid, type Patch, type Stack } from './grid.js';

export interface Blocking {
  /** The rows and columns that one invocation computes, each a multiple of 4. */
  readonly rows: number;
  readonly columns: number;
  /** Steps of the inner index in one iteration of the loop. */
  readonly depth: number;
  /** Invocations along each side of a workgroup that shares its strips, or 1 for no sharing. */
  readonly side: number;
}

export const BLOCKINGS = {
  /** Every load is slow in software, and registers spill whatever the block, so the block is large. */
  software: { rows: 16, columns: 32, depth: 4, side: 1 },
  /** 64 sums fit in the registers of a GPU. */
  registers: { rows: 8, columns: 8, depth: 1, side: 1 },
  shared: { rows: 8, columns: 8, depth: 8, side: 8 },
} as const satisfies Record<string, Blocking>;

/** Multiplications in one dispatch: a few hundredths of a second on the slowest GPUs, far from any watchdog. */
const MOST_MULTIPLICATIONS = 2 ** 30;

const WORKGROUP_SIZE = 64;

/** A dispatch has room for this many workgroups. Halving a longer one leaves it at least 256, which fill a large GPU. */
const WORKGROUPS = 512;

/** The quads across a strip of A, and across one of B. */
export const stripsOf = ({ rows, columns, side }: Blocking): number[] =>
  [rows, columns].map((size) => (size * side) / 4);

const sumName = (row: number, quad: number): string => `c${row}_${quad}`;

/**
 * Adds one outer product for each step. `a` and `b` give the vec4s of a step. Each sum is finished before the next
 * begins, which keeps fewer values alive than whole vectors would, and is a fifth faster in software.
 */
function accumulate({ rows, columns }: Blocking, a: readonly string[][], b: readonly string[][]): string[] {
  return range(rows).flatMap((row) =>
    range(columns / 4).map((quad) => {
      const lanes = range(4).map((lane) => {
        const terms = a.map((quads, step) => `${quads[row >> 2]}[${row & 3}] * ${b[step][quad]}[${lane}]`);
        return `${terms.join(' + ')} + ${sumName(row, quad)}[${lane}]`;
      });
      return `${sumName(row, quad)} = vec4f(${lanes.join(', ')});`;
    }),
  );
}

/** One iteration of the loop, in which each invocation loads for itself. */
function privateTurn(memory: Memory, operands: readonly Operand[], blocking: Blocking): string[] {
  const lines: string[] = [];
  const [a, b] = stripsOf(blocking).map((strip, k) =>
    range(blocking.depth).map((step) =>
      range(strip).map((quad) => {
        const { name } = operands[k];
        const loaded = memory.load(operands[k], `(${name}_first + k * ${strip}u + ${step * strip + quad}u)`);
        lines.push(...loaded.lines, `let ${name}${step}_${quad} = vec4f(${loaded.values.join(', ')});`);
        return `${name}${step}_${quad}`;
      }),
    ),
  );
  return [...lines, ...accumulate(blocking, a, b)];
}

/**
 * The same through workgroup memory. Neighbouring invocations take neighbouring vec4s, which spares bank conflicts.
 * An invocation asks for its whole share of both strips before it waits for any.
 */
function sharedTurn(memory: Memory, operands: readonly Operand[], blocking: Blocking): string[] {
  const { depth, side } = blocking;
  const strips = stripsOf(blocking);
  const shares = operands.flatMap((operand, k) =>
    range((depth * strips[k]) / side ** 2).map((part) => {
      const at = `lane + ${part * side ** 2}u`;
      const { lines, values } = memory.load(operand, `(${operand.name}_first + k * ${strips[k]}u + ${at})`);
      return { lines, copy: `${operand.name}_shared[${at}] = vec4f(${values.join(', ')});` };
    }),
  );
  const [a, b] = operands.map(({ name }, k) => range(strips[k] / side).map((quad) => `${name}${quad}`));
  const reads = [a, b].flatMap((names, k) =>
    names.map(
      (name, quad) =>
        `let ${name} = ${operands[k].name}_shared[step * ${strips[k]}u + ${k ? 'across' : 'down'} + ${quad * side}u];`,
    ),
  );
  return [
    ...shares.flatMap(({ lines }) => lines),
    ...shares.map(({ copy }) => copy),
    'workgroupBarrier();',
    ...block(`for (var step = 0u; step < ${depth}u; step++)`, [...reads, ...accumulate(blocking, [a], [b])]),
    'workgroupBarrier();',
  ];
}

const invocationsOf = ({ matrices, rows, quads }: Stack, blocking: Blocking): number =>
  (matrices * rows * 4 * quads) / (blocking.rows * blocking.columns);

/** The steps of the inner index that one kernel takes. After the first, a kernel goes on from the sums so far. */
type Steps = readonly [from: number, to: number];

function stepsKernel(left: Stack, right: Stack, products: Stack, blocking: Blocking, [from, to]: Steps): Kernel {
  const { rows, columns, depth, side } = blocking;
  const isShared = side > 1;
  const operands = [whole('a', left.view), whole('b', right.view)];
  const out = stackGrid('products', products, true);
  const strips = stripsOf(blocking);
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
    workgroupSize: WORKGROUP_SIZE,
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
      const before = from ? out.load(memory, patch) : undefined;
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
          (isShared ? sharedTurn : privateTurn)(memory, operands, blocking),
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
  const length = blocking === BLOCKINGS.software ? inner : longest;
  return range(Math.ceil(inner / length)).map((k) =>
    stepsKernel(left, right, products, blocking, [k * length, Math.min(inner, (k + 1) * length)]),
  );
}
