import { checkOptions } from '../check.js';
import { typeOfArray, type Fresh } from '../data/arrays.js';
import { COMPUTE_OPTIONS, type ArraysFor, type ComputeOptions, type Holding } from '../expression/compute.js';
import { toFormula, type Formula, type ResultArrays } from '../expression/formula.js';
import type { Results, Shapes } from '../expression/named.js';
import { isDouble, rounded, widened } from './doubles.js';
import { CpuBackend } from './backend.js';
import { runOnCpu } from './run.js';

/** Nothing is rounded on the way in, and a `Float64Array` among the inputs asks for f64 on the way out. */
function holdingOnCpu(): Holding {
  let wantsDoubles = false;
  return {
    processor: 'cpu',
    input(format, values) {
      wantsDoubles ||= isDouble(values);
      return typeOfArray(values) ? format : widened(format);
    },
    output: (format, given) => ((given ? isDouble(given) : wantsDoubles) ? widened(format) : rounded(format)),
  };
}

type FloatsFor<A> = [Extract<A[keyof A], Float64Array | readonly Float64Array[]>] extends [never]
  ? Fresh<Float32Array>
  : Float64Array;

/**
 * What `ctx.compute` gives, with no GPU. It computes in f64, and gives f64 if an input is a `Float64Array`.
 * @example
 * const stresses = computeCpu(stress, { F: values, mu: 400 });
 */
export function computeCpu<I extends Shapes, R extends Results, A extends ArraysFor<I>>(
  formula: Formula<I, R>,
  inputs: A,
  options: ComputeOptions<NoInfer<I>, NoInfer<R>> = {},
): ResultArrays<R, FloatsFor<A>> {
  checkOptions(options, COMPUTE_OPTIONS);
  const [program, results] = toFormula(formula).withArrays(inputs, options, holdingOnCpu());
  if ('onCpu' in program) program.onCpu(new CpuBackend());
  else runOnCpu(program);
  return results() as never;
}
