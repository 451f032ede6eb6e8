// A kernel is the work of one invocation, written against operands that it loads and stores by name.
// Where the bytes are, and how they are bound and moved, is settled later and elsewhere.
import type { ScalarType } from '../data/arrays.js';
import type { Reach } from '../data/stored.js';
import type { View } from '../data/view.js';

export interface Operand {
  readonly name: string;
  readonly view: View;
  readonly written?: boolean;
  /**
   * The elements that invocations `start` to `end` touch, which the kernel then indexes from the
   * start of the view. Without it, each invocation touches its own element, as index `i`.
   */
  readonly reach?: Reach;
}

/** A member of the uniform `params`. Its value may depend on the first invocation of the dispatch. */
export interface Uniform {
  readonly name: string;
  readonly type?: ScalarType;
  value(start: number): number;
  /** It may change from one run to the next. */
  readonly mutable?: boolean;
}

/** Statements that load an element, and the WGSL for its stored numbers, by their place in it. */
export interface Loaded {
  readonly lines: string[];
  readonly values: string[];
}

export interface Memory {
  load(operand: Operand, index: string): Loaded;
  store(operand: Operand, index: string, values: string[]): string[];
}

export type Indirect = readonly [buffer: View['buffer'], offset: number];

export interface Kernel {
  readonly invocations: number;
  readonly operands: readonly Operand[];
  readonly uniforms: readonly Uniform[];
  /** The body never returns early, stores last and has no other effect, so it may go through workgroup memory. */
  readonly tileable?: boolean;
  /** For a kernel that needs its own, whatever the variant. */
  readonly workgroupSize?: number;
  /** The body has barriers. It runs in whole workgroups, and also sees `group` and `lane`. */
  readonly cooperative?: boolean;
  /** The most that one dispatch may run, where each takes long. */
  readonly mostInvocations?: number;
  /** Where the dispatch that begins with invocation `start` finds its number of workgroups, if the GPU decides that. */
  indirect?(start: number): Indirect;
  print(memory: Memory): KernelText;
}

export interface KernelText {
  /** The opening comment, and the functions that the body calls. */
  readonly notes: readonly string[];
  readonly helpers: readonly (readonly string[])[];
  /** Statements for invocation `i` of a dispatch. */
  readonly body: readonly string[];
}

/** How a kernel is launched and how it moves its data. All variants give the same results. */
export interface Variant {
  /** Invocations per workgroup: 32, 64, 128 or 256. */
  readonly workgroupSize: number;
  /** `'direct'`: each invocation loads its own element. `'tiled'`: a workgroup moves contiguous words through its memory. */
  readonly access: 'direct' | 'tiled';
}

export const WORKGROUP_SIZES: readonly number[] = [32, 64, 128, 256];
export const ACCESSES: readonly Variant['access'][] = ['direct', 'tiled'];

/** A uniform that is set when the job is prepared. */
export const fixed = (name: string, value: number): Uniform => ({ name, value: () => value });

/** The index of the first invocation of a dispatch, for kernels that are split over several. */
export const START: Uniform = { name: 'start', value: (start) => start };

/** Marks an operand that any invocation may read anywhere. */
export const whole = (name: string, view: View): Operand => ({ name, view, reach: () => [0, view.count] });

/** The same kernel, with other operands in the place of its own. */
export function withOperands(kernel: Kernel, replace: (operand: Operand) => Operand): Kernel {
  const operands = new Map(kernel.operands.map((operand) => [operand, replace(operand)]));
  const print: Kernel['print'] = (memory) =>
    kernel.print({
      load: (operand, index) => memory.load(operands.get(operand)!, index),
      store: (operand, index, values) => memory.store(operands.get(operand)!, index, values),
    });
  return { ...kernel, operands: [...operands.values()], print };
}
