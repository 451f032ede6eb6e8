// The kernels of atomic sums: one clears them, the stage adds to them, and one turns them into their results in place.
// Each target has a record, in which the planes of each sum follow one another. One more record, after the last target,
// says which sums are invalid as a whole.
import { lengthOf, type Format } from '../../data/elements.js';
import { pack } from '../../data/packing.js';
import { denseView, type View } from '../../data/view.js';
import type { Compiled } from '../../expression/compile.js';
import type { AtomicResult } from '../../expression/scheduler.js';
import { range } from '../../integers.js';
import type { InstructionOf } from '../../ir/instructions.js';
import { allInstructions } from '../../ir/operands.js';
import { programKernel } from '../../kernels/formula.js';
import { fixed, type Kernel } from '../../wgsl/kernel.js';
import { adderOf } from '../../wgsl/printer.js';
import type { Method } from '../../wgsl/product.js';
import { block } from '../../wgsl/text.js';
import { formatFor, INDICES } from '../formats.js';
import { atomicNumberOf, FLOAT_OF_DIGITS, type WordAt } from './atomic-numbers.js';
import { wordKernel, wordsOf } from './word-kernel.js';

/** The first word of each sum in a target's record, and the words of the whole. */
export const recordOf = (sums: readonly AtomicResult[]): ReturnType<typeof pack> =>
  pack(
    sums.map((sum) => atomicNumberOf(sum).planes * lengthOf(sum.format)),
    1,
  );

/** The words of a number of sum `which`, in the record that starts at `at`. */
const wordsIn =
  (sums: readonly AtomicResult[], which: number, position: number): WordAt =>
  (plane) =>
    `at + ${recordOf(sums).offsets[which] + plane * lengthOf(sums[which].format) + position}u`;

/** Its branches are few whatever the shape, since SwiftShader is slow to compile a loop that has many. */
function printAdder(addition: InstructionOf<'atomicAdd'>, sums: readonly AtomicResult[], hasSurvey: boolean): string[] {
  const { add, survey, amountType } = atomicNumberOf(sums[addition.sum]);
  const numbers = addition.positions.map((position, k) => ({
    word: wordsIn(sums, addition.sum, position),
    amount: `amount${k}`,
    carry: `carry${k}`,
  }));
  const adding = [
    ...numbers.map(({ word, amount, carry }) => `let ${carry} = ${add(word, amount)};`),
    ...block(`if (!is_valid | ((${['0i', ...numbers.map(({ carry }) => carry)].join(' | ')}) != 0i))`, [
      // A count of wraps that passes ±2³⁰ makes the target invalid, long before it could wrap itself.
      'var counted = select(0x80000000u, 0u, is_valid);',
      ...numbers.map(
        ({ word, carry }) => `counted |= atomicAdd(&sums[${word(1)}], bitcast<u32>(${carry})) + 0x40000000u;`,
      ),
      `atomicOr(&sums[${wordsIn(sums, addition.sum, 0)(1)}], counted >> 31u);`,
    ]),
  ];
  const surveys = numbers.flatMap(({ word, amount }) => (survey ? [survey(word, amount)] : []));
  const surveying = block(
    `if (${surveys.map(([condition]) => condition).join(' | ')})`,
    surveys.map(([, statement]) => statement),
  );
  const parameters = [
    'index: u32',
    'counts: bool',
    'is_valid: bool',
    ...numbers.map(({ amount }) => `${amount}: ${amountType}`),
  ];
  return block(`fn ${adderOf(addition)}(${parameters.join(', ')}) -> u32`, [
    `let at = index * ${recordOf(sums).size}u;`,
    ...(surveys.length ? block('if (counts & (params.adding == 0u))', surveying) : []),
    ...block(`if (counts${hasSurvey ? ' & (params.adding != 0u)' : ''})`, adding),
    'return 0u;',
  ]);
}

/** Both passes are one shader, so that they compute the same terms. */
function addingKernels(kernel: Kernel, stage: Compiled, sums: readonly AtomicResult[], words: View): Kernel[] {
  const numbers = sums.map(atomicNumberOf);
  const hasSurvey = numbers.some(({ survey }) => survey);
  const additions = allInstructions(stage.program).filter((next) => next.tag === 'atomicAdd');
  const helpers = new Set([
    ...numbers.flatMap((number) => number.helpers),
    ...additions.map((addition) => printAdder(addition, sums, hasSurvey).join('\n')),
  ]);
  return (hasSurvey ? [0, 1] : [1]).map((adding) => ({
    invocations: kernel.invocations,
    operands: [...kernel.operands.filter(({ written }) => !written), wordsOf('sums', words, 'atomic')],
    uniforms: [...kernel.uniforms, fixed('adding', adding)],
    print(memory) {
      // The formula's one output is not stored. It is only evaluated, for the additions in it.
      const text = kernel.print({ ...memory, store: (_operand, _index, [zero]) => [`_ = ${zero};`] });
      return { ...text, helpers: [...text.helpers, ...[...helpers].map((helper) => helper.split('\n'))] };
    },
  }));
}

/** The result of each number goes to its first plane, and the flag of each sum to the first word of its second. */
function finishing(sums: readonly AtomicResult[], targets: number, words: View): Kernel {
  const { size } = recordOf(sums);
  const body = sums.flatMap((sum, which) => {
    const flag = wordsIn(sums, which, 0)(1);
    const results = range(lengthOf(sum.format)).map((position) => {
      const word = wordsIn(sums, which, position);
      const wraps = `f32(bitcast<i32>(sums[${word(1)}]) >> 1u)`;
      return `sums[${word(0)}] = ${atomicNumberOf(sum).finish((plane) => `sums[${word(plane)}]`, wraps)};`;
    });
    return [...results, `sums[${flag}] = bitcast<u32>(f32((sums[${flag}] | sums[to_last + ${flag}]) & 1u));`];
  });
  const head = [`let at = t * ${size}u;`, `let to_last = (params.targets - t) * ${size}u;`];
  const helpers = sums.some((sum) => atomicNumberOf(sum).survey) ? [FLOAT_OF_DIGITS] : [];
  return wordKernel(targets, { sums: [words, 'write'] }, { targets }, [...head, ...body], helpers);
}

export function atomicSumKernels(
  stage: Compiled,
  count: number,
  sums: readonly AtomicResult[],
  targets: number,
  liveCounts: readonly View[],
  method: Method,
  allocate: (words: number) => View,
): { kernels: Kernel[]; results: (View & { flags: View })[] } {
  const { offsets, size } = recordOf(sums);
  const words = allocate((targets + 1) * size);
  const viewAt = (word: number, format: Format): View => ({
    ...denseView(words.buffer, targets, format),
    offset: 4 * word,
    stride: 4 * size,
    parent: words,
  });
  const kernel = programKernel(stage, [denseView({ size: Infinity }, count, INDICES)], method, liveCounts);
  const clearing = range(size).map((k) => `sums[t * ${size}u + ${k}u] = 0u;`);
  return {
    kernels: [
      wordKernel(targets + 1, { sums: [words, 'write'] }, {}, clearing),
      ...addingKernels(kernel, stage, sums, words),
      finishing(sums, targets, words),
    ],
    results: sums.map(({ format }, k) => ({
      ...viewAt(offsets[k], format),
      flags: viewAt(offsets[k] + lengthOf(format), formatFor('scalar')),
    })),
  };
}
