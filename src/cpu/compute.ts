import { checkOptions } from '../check.js';
import { typeOfArray, type Fresh } from '../data/arrays.js';
import type { ArrayOperand } from '../data/operands.js';
import type { StagedArrayProgram } from '../expression/arrays.js';
import { loadNode } from '../expression/build.js';
import { COMPUTE_OPTIONS, type ArrayFormats, type ArraysFor, type ComputeOptions } from '../expression/compute.js';
import { toFormula, type Formula, type ResultArrays } from '../expression/formula.js';
import type { Results, Shapes } from '../expression/named.js';
import { CpuBackend } from './backend.js';
import { isDouble, rounded, widened } from './doubles.js';
import { runOnCpu } from './run.js';

/** Nothing is rounded on the way in, and a `Float64Array` among the inputs asks for f64 on the way out. */
function formatsOnCpu(): ArrayFormats {
  let wantsDoubles = false;
  return {
    target: 'cpu',
    input(format, values) {
      wantsDoubles ||= isDouble(values);
      return typeOfArray(values) ? format : widened(format);
    },
    output: (format, given) => ((given ? isDouble(given) : wantsDoubles) ? widened(format) : rounded(format)),
  };
}

function runStagedOnCpu({ scheduler, inputs, outputs, resultsFor }: StagedArrayProgram): void {
  const apart = (array: ArrayOperand): ArrayOperand =>
    outputs.some(({ data }) => data.buffer === array.data.buffer) ? { ...array, data: array.data.slice() } : array;
  scheduler.run(new CpuBackend(), resultsFor(inputs.map(apart).map(loadNode)), outputs);
}

type FloatsFor<A> = [Extract<A[keyof A], Float64Array | readonly Float64Array[]>] extends [never]
  ? Fresh<Float32Array>
  : Float64Array;

/**
 * What `ctx.compute` gives, with no GPU. It computes in f64, and gives f64 if an input is a `Float64Array`.
 * @param formula A result of `formula`.
 * @param inputs An array or a number for each input, by its name.
 * @param options The layouts and types of the arrays, and `out` for the results.
 * @returns An array, or a record of arrays.
 * @throws `length` if the arrays do not fit their layouts or each other, and `option` for an unknown name.
 * @example
 * const stresses = computeCpu(stress, { F: values, mu: 400 });
 */
export function computeCpu<I extends Shapes, R extends Results, A extends ArraysFor<I>>(
  formula: Formula<I, R>,
  inputs: A,
  options: ComputeOptions<NoInfer<I>, NoInfer<R>> = {},
): ResultArrays<R, FloatsFor<A>> {
  checkOptions(options, COMPUTE_OPTIONS);
  const [program, results] = toFormula(formula).withArrays(inputs, options, formatsOnCpu());
  if ('scheduler' in program) runStagedOnCpu(program);
  else for (const ofCount of program) runOnCpu(ofCount);
  return results() as never;
}
