// One iteration of the loop that multiplies blocks. It adds the outer product of a few values of A and a few of B to the
// sums that an invocation keeps in registers. In the shared variant, a workgroup first copies its two strips to
// workgroup memory, so that each value is fetched once for eight invocations.
import { range } from '../integers.js';
import type { Memory, Operand } from '../wgsl/kernel.js';
import { block } from '../wgsl/text.js';
import { stripsOf, type Blocking } from './blocking.js';

export const sumName = (row: number, quad: number): string => `c${row}_${quad}`;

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

/** One iteration of the loop, in which each invocation loads for itself. An element of an operand is one quad or more. */
export function privateIteration(memory: Memory, operands: readonly Operand[], blocking: Blocking): string[] {
  const { depth } = blocking;
  const lines: string[] = [];
  const [a, b] = stripsOf(blocking).map((strip, k) => {
    const { name, view } = operands[k];
    const width = view.layout.size / 4;
    const loads = range((depth * strip) / width).map((n) =>
      memory.load(operands[k], `((${name}_first + k * ${strip}u) / ${width}u + ${n}u)`),
    );
    const values = loads.flatMap((loaded) => loaded.values);
    lines.push(...loads.flatMap((loaded) => loaded.lines));
    return range(depth).map((step) =>
      range(strip).map((quad) => {
        const first = 4 * (step * strip + quad);
        lines.push(`let ${name}${step}_${quad} = vec4f(${values.slice(first, first + 4).join(', ')});`);
        return `${name}${step}_${quad}`;
      }),
    );
  });
  return [...lines, ...accumulate(blocking, a, b)];
}

/**
 * The same through workgroup memory. Neighbouring invocations take neighbouring vec4s, which spares bank conflicts.
 * An invocation asks for its whole share of both strips before it waits for any.
 */
export function sharedIteration(memory: Memory, operands: readonly Operand[], blocking: Blocking): string[] {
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
