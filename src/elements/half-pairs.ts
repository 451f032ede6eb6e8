// Two neighbouring elements of dense halves fill whole words. So where a kernel's halves are all dense, each
// invocation runs it twice, and moves the pair as words, with no atomics. An odd element is left to the
// kernel as it was.
import { plainElement } from '../data/elements.js';
import { hasPadding } from '../data/layouts.js';
import { isDense } from '../data/view.js';
import { range } from '../integers.js';
import { START, withOperands, type Kernel, type Memory, type Operand } from '../wgsl/kernel.js';
import { block } from '../wgsl/text.js';
import { HALF_PACKING } from './half-access.js';

const isHalf = ({ view, reach }: Operand): boolean => !reach && view.element.name === 'half';

const fillsWords = ({ view, written }: Operand): boolean =>
  isDense(view) && !view.layout.planar && view.offset % 4 === 0 && !(written && hasPadding(view.layout));

/** Halves become the words of each pair. Any other operand that is in step is indexed from its start. */
function operandOfPairs(operand: Operand): Operand {
  const { view } = operand;
  if (!isHalf(operand)) return { reach: (start, end) => [2 * start, 2 * end], ...operand };
  const layout = { ...view.layout, positions: range(view.layout.size) };
  const count = Math.floor(view.count / 2);
  return {
    ...operand,
    view: { ...view, layout, count, element: plainElement('u32'), stride: 2 * view.stride, spacing: 4 },
  };
}

function pairsKernel(kernel: Kernel): Kernel {
  const operands = new Map(kernel.operands.map((operand) => [operand, operandOfPairs(operand)]));
  const halves = kernel.operands.filter(isHalf);
  const others = kernel.operands.filter((operand) => !operand.reach && !isHalf(operand));
  /** The name of each half of a pair. */
  const namesOf = ({ name, view }: Operand): string[] =>
    range(2 * view.layout.size).map((k) => `${name}_pair${k >> 1}.${'xy'[k & 1]}`);
  return {
    ...kernel,
    invocations: Math.floor(kernel.invocations / 2),
    operands: [...operands.values()],
    uniforms: [...kernel.uniforms, ...(others.length ? [START] : [])],
    // The other operands could not go through a tile, and would wait behind its barrier.
    tileable: !others.length,
    print(memory) {
      const [before, after]: string[][] = [[], []];
      for (const operand of halves) {
        const [words, names] = [
          operands.get(operand)!,
          range(operand.view.layout.size).map((k) => `${operand.name}_pair${k}`),
        ];
        if (operand.written) {
          before.push(names.map((name) => `var ${name}: vec2f;`).join(' '));
          after.push(
            ...memory.store(
              words,
              'i',
              names.map((name) => `pack_halves(${name})`),
            ),
          );
        } else {
          const { lines, values } = memory.load(words, 'i');
          before.push(...lines, ...names.map((name, k) => `let ${name} = unpack2x16float(${values[k]});`));
        }
      }
      const indexOf = (which: number): string => `(2u * (params.start + i) + ${which}u)`;
      // Both elements are asked for before the first is stored, since no load would be moved above that store.
      const early = new Map(
        others
          .filter(({ written }) => !written)
          .map((operand) => [operand, range(2).map((which) => memory.load(operands.get(operand)!, indexOf(which)))]),
      );
      before.unshift(...[...early.values()].flat().flatMap(({ lines }) => lines));
      const [first, second] = range(2).map((which) => {
        const halvesOf = (operand: Operand): string[] => namesOf(operand).slice(which * operand.view.layout.size);
        const ofOne: Memory = {
          load: (operand, index) =>
            operand.reach
              ? memory.load(operands.get(operand)!, index)
              : { lines: [], values: early.get(operand)?.[which].values ?? halvesOf(operand) },
          store: (operand, index, values) =>
            isHalf(operand)
              ? values.map((value, k) => `${halvesOf(operand)[k]} = ${value};`)
              : memory.store(operands.get(operand)!, operand.reach ? index : indexOf(which), values),
        };
        return kernel.print(ofOne);
      });
      return {
        notes: [...first.notes, 'Each invocation computes two elements.'],
        helpers: [...first.helpers, after.length ? HALF_PACKING.helpers! : []],
        body: [...before, ...block('', first.body), ...block('', second.body), ...after],
      };
    },
  };
}

/** The kernel for its last element alone. */
function lastKernel(kernel: Kernel): Kernel {
  const moved = ({ view, ...rest }: Operand): Operand => ({
    ...rest,
    view: { ...view, count: 1, offset: view.offset + (view.count - 1) * view.stride },
  });
  return { ...withOperands(kernel, (operand) => (operand.reach ? operand : moved(operand))), invocations: 1 };
}

export function inPairs(kernel: Kernel): Kernel[] {
  const halves = kernel.operands.filter(isHalf);
  if (!kernel.tileable || kernel.uniforms.includes(START) || !halves.length || !halves.every(fillsWords))
    return [kernel];
  return [pairsKernel(kernel), ...(kernel.invocations % 2 ? [lastKernel(kernel)] : [])];
}
