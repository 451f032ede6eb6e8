// Several formula kernels as one, with a barrier between each two. That is right wherever a step reads only what its own
// workgroup wrote in the steps before. Each step becomes a function, so that it may return early. What one step leaves
// only for the next can stay in workgroup memory.
import { dataPlacesOf } from '../../data/elements.js';
import type { Reach } from '../../data/stored.js';
import type { View } from '../../data/view.js';
import { cast } from '../../wgsl/access/access.js';
import { fixed, START, type Kernel, type KernelText, type Memory, type Operand } from '../../wgsl/kernel.js';
import { block } from '../../wgsl/text.js';

export const FUSED_LANES = 64;

/** The least `maxComputeWorkgroupStorageSize` that WebGPU allows. */
export const WORKGROUP_BYTES = 2 ** 14;

export interface Step {
  readonly kernel: Kernel;
  /** How many of its invocations one workgroup runs, which is at most one for each lane. */
  readonly perWorkgroup: number;
  /** One of its outputs, if they are fields of a record that stays in workgroup memory. */
  readonly shared?: View;
}

export const sharedBytesOf = (steps: readonly Step[]): number =>
  steps.reduce((bytes, { shared }) => bytes + FUSED_LANES * (shared?.stride ?? 0), 0);

/** The operands of some steps that are in buffers. */
export const boundOperandsOf = (steps: readonly Step[], { kernel }: Step): Operand[] =>
  kernel.operands.filter(({ view }) => !steps.some(({ shared }) => shared?.buffer === view.buffer));

/** An operand of a step, as one of the fused kernel. A step indexes it from the start of its view. */
function fusedOperand({ kernel, perWorkgroup }: Step, operand: Operand, prefix: string): Operand {
  const invocationAt = (lane: number): number => Math.min((lane / FUSED_LANES) * perWorkgroup, kernel.invocations);
  const reach: Reach = operand.reach ?? ((start, end) => [start, end]);
  return {
    ...operand,
    name: prefix + operand.name,
    reach: (start, end) => reach(invocationAt(start), invocationAt(end)),
  };
}

/** The lanes of one word lie side by side, so that they are in different banks. */
function sharedMemory(steps: readonly Step[]): Memory {
  const wordOf = (view: View, index: string, place: number): string => {
    const owner = steps.findIndex(({ shared }) => shared?.buffer === view.buffer);
    return `partials${owner}[${(view.offset / 4 + place) * FUSED_LANES}u + (${index}) % ${FUSED_LANES}u]`;
  };
  return {
    load({ view }, index) {
      const values: string[] = [];
      for (const place of dataPlacesOf(view))
        values[place] = cast(wordOf(view, index, place), 'u32', view.element.wordType);
      return { lines: [], values };
    },
    store: ({ view }, index, values) =>
      values.flatMap((value, place) => `${wordOf(view, index, place)} = ${cast(value, view.element.wordType, 'u32')};`),
  };
}

/** A step's function and helpers. Its uniforms and helpers get a prefix, since other steps use the same names. */
function printStep({ kernel }: Step, prefix: string, memory: Memory): KernelText {
  const { notes, helpers, body } = kernel.print(memory);
  const functions = new Set(
    helpers.flat().flatMap((line) => [...line.matchAll(/\bfn (\w+)/g)].map(([, name]) => name)),
  );
  const uniforms = new Set(kernel.uniforms.map(({ name }) => name));
  const renamed = (line: string): string =>
    line
      .replaceAll('params.start + ', '')
      .replace(/(?<=\bparams\.)\w+/g, (name) => (uniforms.has(name) ? prefix + name : name))
      .replace(/\b\w+(?=\()/g, (name) => (functions.has(name) ? prefix + name : name));
  return {
    notes,
    helpers: helpers.map((helper) => helper.map(renamed)),
    body: block(`fn ${prefix}run(i: u32)`, body.map(renamed)),
  };
}

export function fused(steps: readonly Step[]): Kernel {
  const prefixes = steps.map((_, k) => `step${k}_`);
  const operands = steps.map(
    (step, k) =>
      new Map(boundOperandsOf(steps, step).map((operand) => [operand, fusedOperand(step, operand, prefixes[k])])),
  );
  const uniforms = steps.flatMap(({ kernel, perWorkgroup }, k) =>
    [...kernel.uniforms, fixed('lanes', perWorkgroup), fixed('count', kernel.invocations)]
      .filter((uniform) => uniform !== START)
      .map((uniform) => ({ ...uniform, name: prefixes[k] + uniform.name })),
  );
  return {
    invocations: FUSED_LANES * Math.ceil(steps[0].kernel.invocations / steps[0].perWorkgroup),
    workgroupSize: FUSED_LANES,
    cooperative: true,
    operands: operands.flatMap((ofStep) => [...ofStep.values()]),
    uniforms: [START, ...uniforms],
    print(memory) {
      const inWorkgroup = sharedMemory(steps);
      const texts = steps.map((step, k) => {
        const placeOf = (operand: Operand): [Memory, Operand] =>
          operands[k].has(operand) ? [memory, operands[k].get(operand)!] : [inWorkgroup, operand];
        return printStep(step, prefixes[k], {
          load: (operand, index) => placeOf(operand)[0].load(placeOf(operand)[1], index),
          store: (operand, index, values) => placeOf(operand)[0].store(placeOf(operand)[1], index, values),
        });
      });
      const calls = prefixes.flatMap((prefix, k) => [
        ...(k ? [steps[k - 1].shared ? 'workgroupBarrier();' : 'storageBarrier();'] : []),
        `let ${prefix}i = workgroup_index * params.${prefix}lanes + lane;`,
        `if (lane < params.${prefix}lanes && ${prefix}i < params.${prefix}count) { ${prefix}run(${prefix}i); }`,
      ]);
      const declarations = steps.flatMap(({ shared }, k) =>
        shared ? `var<workgroup> partials${k}: array<u32, ${(FUSED_LANES * shared.stride) / 4}>;` : [],
      );
      return {
        notes: texts.flatMap(({ notes }, k) => notes.map((note) => `Step ${k}. ${note}`)),
        helpers: [declarations, ...texts.flatMap(({ helpers, body }) => [...helpers, body])],
        body: [`let workgroup_index = params.start / ${FUSED_LANES}u + group.x;`, ...calls],
      };
    },
  };
}
