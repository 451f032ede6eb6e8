// The back end that runs the stages of a formula on the CPU, with f64 between them.
import { lengthOf, plainElement, type Format } from '../data/elements.js';
import { findLayout } from '../data/layouts.js';
import { outputOperand, type ArrayOperand } from '../data/operands.js';
import { sortByIndex } from '../data/sort.js';
import type { ArrayProgram } from '../expression/arrays.js';
import type { Compiled } from '../expression/compile.js';
import type { AtomicResult, Backend, Flagged, Lists } from '../expression/scheduler.js';
import { arrayOfInput } from '../expression/uniforms.js';
import type { Target } from '../passes/pass.js';
import { widened } from './doubles.js';
import { runOnCpu } from './run.js';

const INDICES: Format = { layout: /* @__PURE__ */ findLayout('scalar'), element: /* @__PURE__ */ plainElement('u32') };

const FLAGS: Format = { layout: /* @__PURE__ */ findLayout('scalar'), element: /* @__PURE__ */ plainElement('f32') };

export class CpuBackend implements Backend {
  readonly target: Target = 'cpu';
  readonly capacity: number = Infinity;

  allocate(count: number, formats: readonly Format[]): ArrayOperand[] {
    return formats.map((format) => outputOperand('A stage', undefined, widened(format), count));
  }

  numbersOf(all: readonly ArrayOperand[]): ArrayOperand[] {
    return all.map((array) => ({ ...array, layout: INDICES.layout, count: array.data.length }));
  }

  table(data: Uint32Array): ArrayOperand {
    return { ...INDICES, name: 'An array of indices', count: data.length, data };
  }

  part(whole: ArrayOperand, first: number, count: number): ArrayOperand {
    return { ...whole, count, data: whole.data.subarray(first * lengthOf(whole), (first + count) * lengthOf(whole)) };
  }

  compute(compiled: Compiled, outputs: readonly ArrayOperand[]): void {
    runOnCpu(this.#withArrays(compiled, outputs));
  }

  #withArrays(compiled: Compiled, outputs: readonly ArrayOperand[]): ArrayProgram {
    const [{ count }] = outputs;
    // An index needs no array, but must count as one that changes from element to element.
    const none = { ...this.table(new Uint32Array()), count };
    const inputs = compiled.inputs.map((input, k) =>
      input.tag === 'index' || !compiled.used.has(k) ? none : arrayOfInput(input, widened),
    );
    return { compiled, inputs, outputs, count };
  }

  lists({ data }: ArrayOperand, targets: number): Lists {
    const { starts, order } = sortByIndex(data, targets);
    return { starts: this.table(starts), order: this.table(order) };
  }

  sumAtomically(stage: Compiled, count: number, sums: readonly AtomicResult[], targets: number): Flagged[] {
    const all = sums.map(({ format }) => this.allocate(targets + 1, [format, FLAGS]));
    runOnCpu(
      this.#withArrays(stage, this.allocate(count, [INDICES])),
      all.map(([values, flags]) => ({ numbers: values.data, length: lengthOf(values), flags: flags.data })),
    );
    return all.map(([values, flags], k) => {
      const { resolution } = sums[k];
      if (resolution) values.data.forEach((steps, at) => (values.data[at] = steps * resolution));
      if (flags.data[targets]) flags.data.fill(1);
      return { ...this.part(values, 0, targets), flags: this.part(flags, 0, targets) };
    });
  }
}
