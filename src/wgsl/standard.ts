import type { Layout } from '../data/layouts.js';
import { entriesOf, matrixOf } from './arithmetic.js';
import type { Element } from './element.js';
import { whole, type Kernel, type Operand } from './kernel.js';
import { printProduct, type Method } from './product.js';
import { denseView, type View } from './view.js';

/** The kernel of C = A·B over three dense buffers, each with its count. A lone A or B is broadcast. */
export function productKernel(
  buffers: readonly View['buffer'][],
  counts: readonly number[],
  layout: Layout,
  element: Element,
  method: Method,
): Kernel {
  const { arithmetic } = element;
  const operands = counts.map((count, k): Operand => {
    const [name, view] = ['abc'[k], denseView(buffers[k], count, layout, element)];
    return count < counts[2] ? whole(name, view) : { name, view, written: k === 2 };
  });
  return {
    ...printProduct('product', method, arithmetic),
    arithmetic,
    operands,
    invocations: counts[2],
    uniforms: [],
    tileable: true,
    body(memory) {
      const inputs = operands.slice(0, 2).flatMap((operand, k) => {
        const { lines, values } = memory.load(operand, operand.reach ? '0u' : 'i');
        return [
          ...lines,
          `let ${'AB'[k]} = ${matrixOf(
            arithmetic,
            layout.positions.map((at) => values[at]),
          )};`,
        ];
      });
      const results: string[] = [];
      entriesOf('C').forEach((entry, k) => (results[layout.positions[k]] = entry));
      return [...inputs, 'let C = product(A, B);', ...memory.store(operands[2], 'i', results)];
    },
  };
}
