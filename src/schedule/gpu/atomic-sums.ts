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
import type { Method } from '../../wgsl/product.js';
import type { Scratch } from '../../wgsl/scratch.js';
import { block } from '../../wgsl/text.js';
import { formatFor, INDICES } from '../formats.js';
import { atomicNumberOf, FLOAT_OF_DIGITS, type WordAt } from './atomic-numbers.js';
import { mostInvocationsOf } from './dispatch-work.js';
import { wordKernel, wordsOf } from './word-kernel.js';

/** The first word of each sum in a target's record, and the words of the whole. */
export const recordOf = (sums: readonly AtomicResult[]): ReturnType<typeof pack> =>
  pack(
    sums.map((sum) => atomicNumberOf(sum).planes * lengthOf(sum.format)),
    1,
  );

/** The words of a number of sum `which`, in a record. */
const wordsIn =
  (sums: readonly AtomicResult[], which: number, position: number, record: string = '(*record)'): WordAt =>
  (plane) =>
    `${record}[${recordOf(sums).offsets[which] + plane * lengthOf(sums[which].format) + position}]`;

const adderOf = ({ sum, positions }: InstructionOf<'atomicAdd'>): string =>
  [`add_to_sum${sum}`, ...positions].join('_');

const printAtomicAdd: Compiled['printAtomicAdd'] = (addition, textOf) => {
  const given = [addition.target, addition.counts, addition.isValid].map((value) => textOf(value, 'u32'));
  const amounts = addition.amounts.map((amount) => textOf(amount, addition.amountType));
  return `${adderOf(addition)}(${[...given, ...amounts].join(', ')})`;
};

/** What a shader does: one pass, or whichever the uniform `adding` says. */
type Pass = 'survey' | 'add' | 'either';

/** Its branches are few whatever the shape, since SwiftShader is slow to compile a loop that has many. */
function printAdder(addition: InstructionOf<'atomicAdd'>, sums: readonly AtomicResult[], pass: Pass): string[] {
  const { add, survey, amountType } = atomicNumberOf(sums[addition.sum]);
  const numbers = addition.positions.map((position, k) => ({
    word: wordsIn(sums, addition.sum, position),
    amount: `amount${k}`,
    carry: `carry${k}`,
  }));
  const adding = [
    ...numbers.flatMap(({ word, amount, carry }) => add(word, amount, carry)),
    ...block(`if (!is_valid | ((${['0i', ...numbers.map(({ carry }) => carry)].join(' | ')}) != 0i))`, [
      // A count of wraps that passes ±2³⁰ makes the target invalid, long before it could wrap itself.
      'var counted = select(0x80000000u, 0u, is_valid);',
      ...numbers.map(({ word, carry }) => `counted |= atomicAdd(&${word(1)}, bitcast<u32>(${carry})) + 0x40000000u;`),
      `atomicOr(&${wordsIn(sums, addition.sum, 0)(1)}, counted >> 31u);`,
    ]),
  ];
  const surveys = numbers.flatMap(({ word, amount }) => (survey ? [survey(word, amount)] : []));
  const surveying = block(
    `if (${surveys.map(([condition]) => condition).join(' | ')})`,
    surveys.map(([, statement]) => statement),
  );
  const only = (comparison: string): string => (pass === 'either' ? ` & (params.adding ${comparison} 0u)` : '');
  const parameters = [
    'index: u32',
    'counts: bool',
    'is_valid: bool',
    ...numbers.map(({ amount }) => `${amount}: ${amountType}`),
  ];
  return block(`fn ${adderOf(addition)}(${parameters.join(', ')}) -> u32`, [
    'let record = &sums[index];',
    ...(pass !== 'add' && surveys.length ? block(`if (counts${only('==')})`, surveying) : []),
    ...(pass !== 'survey' ? block(`if (counts${only('!=')})`, adding) : []),
    'return 0u;',
  ]);
}

/**
 * On hardware both passes are one shader, so that its compiler cannot fuse or regroup their terms differently. A software
 * adapter would run both sides of that shader's branch, and does neither to a term.
 */
function addingKernels(
  kernel: Kernel,
  stage: Compiled,
  sums: readonly AtomicResult[],
  words: View,
  isSoftware: boolean,
): Kernel[] {
  const numbers = sums.map(atomicNumberOf);
  const additions = allInstructions(stage.program).filter((next) => next.tag === 'atomicAdd');
  const helpersFor = (pass: Pass): Set<string> =>
    new Set([
      ...numbers.flatMap((number) => number.helpers),
      ...additions.map((addition) => printAdder(addition, sums, pass).join('\n')),
    ]);
  const twoPasses: Pass[] = isSoftware ? ['survey', 'add'] : ['either', 'either'];
  return (numbers.some(({ survey }) => survey) ? twoPasses : ['add' as const]).map((pass, k) => ({
    invocations: kernel.invocations,
    mostInvocations: mostInvocationsOf(stage),
    operands: [
      ...kernel.operands.filter(({ written }) => !written),
      wordsOf('sums', words, 'atomic', recordOf(sums).size),
    ],
    uniforms: [...kernel.uniforms, fixed('adding', k)],
    print(memory) {
      // The formula's one output is not stored. It is only evaluated, for the additions in it.
      const text = kernel.print({ ...memory, store: (_operand, _index, [zero]) => [`_ = ${zero};`] });
      return { ...text, helpers: [...text.helpers, ...[...helpersFor(pass)].map((helper) => helper.split('\n'))] };
    },
  }));
}

/** The result of each number goes to its first plane, and the flag of each sum to the first word of its second. */
function finishing(sums: readonly AtomicResult[], targets: number, words: View): Kernel {
  const { size } = recordOf(sums);
  const body = sums.flatMap((sum, which) => {
    const results = range(lengthOf(sum.format)).map((position) => {
      const word = wordsIn(sums, which, position, 'record');
      return `${word(0)} = ${atomicNumberOf(sum).finish(word, `f32(bitcast<i32>(${word(1)}) >> 1u)`)};`;
    });
    const [flag, ofAll] = ['record', 'sums[params.targets]'].map((record) => wordsIn(sums, which, 0, record)(1));
    return [...results, `${flag} = bitcast<u32>(f32((${flag} | ${ofAll}) & 1u));`];
  });
  const helpers = sums.some((sum) => atomicNumberOf(sum).survey) ? [FLOAT_OF_DIGITS] : [];
  return wordKernel(
    targets,
    { sums: [words, 'write', size] },
    { targets },
    ['var record = sums[t];', ...body, 'sums[t] = record;'],
    helpers,
  );
}

export function atomicSumKernels(
  stage: Compiled,
  count: number,
  sums: readonly AtomicResult[],
  targets: number,
  liveCounts: readonly View[],
  method: Method,
  scratch: Scratch,
): { kernels: Kernel[]; results: (View & { flags: View })[] } {
  const { offsets, size } = recordOf(sums);
  const words = scratch.allocate((targets + 1) * size, INDICES);
  const viewAt = (word: number, format: Format): View => ({
    ...denseView(words.buffer, targets, format),
    offset: 4 * word,
    stride: 4 * size,
    parent: words,
  });
  const kernel = programKernel(
    { ...stage, printAtomicAdd },
    [denseView({ size: Infinity }, count, INDICES)],
    method,
    liveCounts,
  );
  return {
    kernels: [
      wordKernel(targets + 1, { sums: [words, 'write', size] }, {}, [`sums[t] = array<u32, ${size}>();`]),
      ...addingKernels(kernel, stage, sums, words, scratch.isSoftware),
      finishing(sums, targets, words),
    ],
    results: sums.map(({ format }, k) => ({
      ...viewAt(offsets[k], format),
      flags: viewAt(offsets[k] + lengthOf(format), formatFor('scalar')),
    })),
  };
}
