// A formula over arrays that gathers or sums. Any element may need any other, so it cannot stream. The CPU runs its
// stages on the arrays, and the GPU as a job on copies of them.
import { protectInputs, type ArrayOperand } from '../data/operands.js';
import { watch, type StreamOptions } from '../data/watch.js';
import { fail } from '../errors.js';
import { roundUp } from '../integers.js';
import type { Across, Backend } from './scheduler.js';
import { current, type Node } from './node.js';

type Inputs = [name: string, node: Node][];

/** What is needed of a context and of its batches. */
interface Resident {
  readonly device: { readonly limits: { readonly maxBufferSize: number } };
  allocate(count: number, options: object): Batch;
  prepare(nodes: readonly Node[], outs: readonly Batch[]): Promise<{ run(): void; destroy(): void }>;
}

interface Batch extends Node {
  part(options: object): Batch;
  write(values: ArrayLike<number>): void;
  read(): Promise<ArrayLike<number>>;
  destroy(): void;
}

/** Copies of arrays, in one buffer if they fit, so that any number of them can be bound. */
function upload(ctx: Resident, arrays: readonly ArrayOperand[], made: { destroy(): void }[]): Batch[] {
  const { maxBufferSize } = ctx.device.limits;
  const sizes = arrays.map(({ data }) => roundUp(data.byteLength || 1, 256));
  const bytes = sizes.reduce((all, size) => all + size, 0);
  if (bytes > maxBufferSize) {
    if (arrays.length > 1) return arrays.flatMap((array) => upload(ctx, [array], made));
    fail(
      'limit',
      `${arrays[0].name} has ${bytes} bytes and maxBufferSize is ${maxBufferSize}. A formula that gathers or sums needs each array whole. Split it, raise the limit, or use computeCpu.`,
    );
  }
  const whole = ctx.allocate(bytes / 4, { layout: 'scalar' });
  made.push(whole);
  let end = 0;
  return arrays.map(({ data, layout, element, count }, k) => {
    const batch = whole.part({
      layout: layout.name,
      type: element,
      count,
      offset: end,
      stride: layout.size * element.bytes,
    });
    end += sizes[k];
    batch.write(data);
    return batch;
  });
}

export interface StagedProgram {
  onCpu(machine: Backend): void;
  onGpu(context: unknown, options: StreamOptions): Promise<void>;
}

const arrayOf = ({ view }: Node): ArrayOperand | undefined =>
  view && 'data' in view ? (view as ArrayOperand) : undefined;

/** `resultsFor` applies the formula to its inputs. */
export function stagedProgram(
  across: Across,
  inputs: Inputs,
  resultsFor: (inputs: Inputs) => Node[],
  outputs: readonly ArrayOperand[],
): StagedProgram {
  const resultsWith = (hold: (array: ArrayOperand) => Node): Node[] =>
    resultsFor(inputs.map(([name, node]) => [name, arrayOf(node) ? hold(arrayOf(node)!) : node])).map(across.valid);
  protectInputs([], outputs);
  return {
    onCpu(machine) {
      const apart = (array: ArrayOperand): ArrayOperand =>
        outputs.some(({ data }) => data.buffer === array.data.buffer) ? { ...array, data: array.data.slice() } : array;
      across.run(
        machine,
        resultsWith((array) => current(apart(array))),
        outputs,
      );
    },
    async onGpu(context, options) {
      const ctx = context as Resident;
      const made: { destroy(): void }[] = [];
      const check = watch(options, outputs);
      try {
        check();
        const arrays = inputs.flatMap(([, node]) => arrayOf(node) ?? []);
        const [batches, outs] = [arrays, outputs].map((own) => upload(ctx, own, made));
        const job = await ctx.prepare(
          resultsWith((array) => batches[arrays.indexOf(array)]),
          outs,
        );
        made.push(job);
        check();
        job.run();
        const found = await Promise.all(outs.map((out) => out.read()));
        check();
        outputs.forEach(({ name, data, element }, k) => data.set(element.encode(name, found[k])));
        const count = Math.max(...outputs.map((out) => out.count));
        options.onProgress?.(count, count);
      } finally {
        for (const own of made) own.destroy();
      }
    },
  };
}
