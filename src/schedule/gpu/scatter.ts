// Writing by index. An earlier stage has stored each value, and its index plus one. Each then claims its target with
// its rank, and the highest claim is the one that writes. Indices and claims go back to zero for the next run, in
// which an element that is not computed leaves its index so.
import type { View } from '../../data/view.js';
import { fixed, START, whole, type Kernel, type Memory, type Operand } from '../../wgsl/kernel.js';
import { wordsOf } from './word-kernel.js';

/** What the scatters of a job to one target have stored: all `elements` of the first, then those of the second, … */
export interface Waiting {
  readonly target: View;
  readonly values: View;
  readonly indices: View;
  readonly elements: number;
}

/** `claims` has a word for each element of the target. */
export function scatterKernels({ target, values, indices, elements }: Waiting, claims: View): Kernel[] {
  const [value, index]: Operand[] = [
    { name: 'value', view: values },
    { name: 'index', view: indices },
  ];
  const cleared: Operand = { name: 'cleared', view: indices, written: true };
  const targets: Operand = { ...whole('targets', target), written: true };
  const kernel = (operands: Operand[], body: (memory: Memory) => string[]): Kernel => ({
    invocations: indices.count,
    operands: [index, ...operands, wordsOf('claims', claims, 'atomic')],
    uniforms: [START, fixed('elements', elements), fixed('outputs', indices.count / elements)],
    print(memory) {
      const {
        lines,
        values: [j],
      } = memory.load(index, 'i');
      const head = [
        'let t = params.start + i;',
        // A later element outranks an earlier one, and then a later output.
        'let rank = t % params.elements * params.outputs + t / params.elements + 1u;',
        ...lines,
        `if (${j} == 0u) { return; }`,
        `let j = ${j} - 1u;`,
      ];
      return { notes: [], helpers: [], body: [...head, ...body(memory)] };
    },
  });
  return [
    kernel([], () => ['atomicMax(&claims[j], rank);']),
    kernel([value, cleared, targets], (memory) => {
      const { lines, values: numbers } = memory.load(value, 'i');
      return [
        ...lines,
        ...memory.store(cleared, 'i', ['0u']),
        'if (atomicLoad(&claims[j]) != rank) { return; }',
        'atomicStore(&claims[j], 0u);',
        ...memory.store(targets, 'j', numbers),
      ];
    }),
  ];
}
