// The machine that runs the stages of a formula on the CPU, with f64 between them.
import { lengthOf, plainElement, type Format } from '../data/elements.js';
import { findLayout } from '../data/layouts.js';
import type { ArrayOperand } from '../data/operands.js';
import { sortByIndex } from '../data/sort.js';
import type { Lists, Backend } from '../expression/scheduler.js';
import { lower } from '../expression/lower.js';
import type { Node } from '../expression/node.js';
import { arrayOfSetting } from '../expression/settings.js';
import { depositingTo } from '../ir/deposit.js';
import { widened } from './doubles.js';
import { runOnCpu } from './run.js';

const INDICES: Format = { layout: /* @__PURE__ */ findLayout('scalar'), element: /* @__PURE__ */ plainElement('u32') };

export class CpuBackend implements Backend {
  readonly capacity: number = Infinity;

  allocate(count: number, formats: readonly Format[]): ArrayOperand[] {
    return formats.map(widened).map((format) => ({
      ...format,
      name: 'A stage',
      count,
      data: new format.element.Stored(count * lengthOf(format)),
    }));
  }

  numbersOf(all: readonly ArrayOperand[]): ArrayOperand[] {
    return all.map((own) => ({ ...own, layout: INDICES.layout, count: own.data.length }));
  }

  table(data: Uint32Array): ArrayOperand {
    return { ...INDICES, name: 'An array of indices', count: data.length, data };
  }

  part(whole: ArrayOperand, first: number, count: number): ArrayOperand {
    return { ...whole, count, data: whole.data.subarray(first * lengthOf(whole), (first + count) * lengthOf(whole)) };
  }

  window(whole: ArrayOperand): ArrayOperand {
    return whole;
  }

  compute(nodes: readonly Node[], outputs: readonly ArrayOperand[]): void {
    const [{ count }] = outputs;
    const lowered = lower(
      outputs.map((out, k) => ({ ...out, node: nodes[k] })),
      'cpu',
    );
    const inputs = lowered.inputs.map((input) => {
      // An index needs no array, but must count as one that changes from element to element.
      if (input.source === 'index' || !lowered.program.inputs.includes(input.name))
        return { ...this.table(new Uint32Array()), count };
      return 'data' in input.source ? (input.source as ArrayOperand) : arrayOfSetting(input, widened);
    });
    runOnCpu({ lowered, inputs, outputs, count });
  }

  lists({ data }: ArrayOperand, targets: number): Lists {
    const { starts, order } = sortByIndex(data, targets);
    return {
      firsts: this.table(starts.subarray(0, -1)),
      ends: this.table(starts.subarray(1)),
      order: this.table(order),
    };
  }

  deposit(effects: Node, count: number, { data }: ArrayOperand): void {
    const status = this.allocate(count, [INDICES]);
    depositingTo(data, () => this.compute([effects], status));
    if (status[0].data.some(Boolean)) data.fill(NaN);
  }
}
