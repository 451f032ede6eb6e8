// A program run step by step over a row of registers, for pages that may not compile code.
import { lengthOf, type StoredArray } from '../data/elements.js';
import type { ArrayProgram } from '../expression/arrays.js';
import { placeOutputs } from '../expression/lower.js';
import { evaluatorOf } from '../ir/operations.js';
import type { Atom, SimpleProgram, SimpleStep } from '../paper/program.js';
import { numberOf, stridesOf, type Loop } from './loop.js';

type Action = () => void;

export function interpretLoop(arrayProgram: ArrayProgram): Loop {
  const { lowered, inputs, outputs } = arrayProgram;
  const strides = stridesOf(arrayProgram);
  const registers: number[] = [];
  const register = (value: number = 0): number => registers.push(value) - 1;
  let arrays: readonly StoredArray[];
  let [i, start] = [0, 0];

  /** What runs a program, and the registers of its outputs. `outer` are those that a loop's body reads. */
  function translate({ steps, outputs: results }: SimpleProgram, outer: readonly number[] = []): [Action, number[]] {
    const slots = new Map<Atom, number>();
    const slotOf = (atom: Atom = 0): number =>
      slots.get(atom) ?? slots.set(atom, register(typeof atom === 'number' ? atom : 0)).get(atom)!;
    const parts = new Map<Atom, (k: number) => number>();

    function read(input: Atom, index?: Atom): (at: number) => number {
      const k = numberOf(arrayProgram, input);
      if (k < 0) return (at) => registers[outer[at]];
      if (lowered.inputs[k].source === 'index') return () => start + i;
      const [{ toValue = Number }, length, slot] = [inputs[k].element, lengthOf(inputs[k]), slotOf(index)];
      return (at) => toValue(arrays[k][i * strides[k] + registers[slot] * length + at]);
    }

    function loop({ name, value: [, , ...operands], body }: SimpleStep): Action {
      const [end, ...given] = operands.map(slotOf);
      const variables = ['counter', ...body!.kinds].map(() => register());
      const [counter, ...state] = variables;
      const [turn, nexts] = translate(body!.program, [...variables, ...given.slice(variables.length)]);
      parts.set(name, (k) => registers[variables[k]]);
      return () => {
        variables.forEach((slot, k) => (registers[slot] = registers[given[k]]));
        for (; registers[counter] < registers[end]; registers[counter]++) {
          turn();
          state.forEach((slot, k) => (registers[slot] = registers[nexts[k]]));
        }
      };
    }

    const actions = steps.flatMap((step): Action[] => {
      const [operator, x, y, z] = step.value;
      const slot = slotOf(step.name);
      if (step.body) return [loop(step)];
      if (operator === 'read') return parts.set(step.name, read(x, y)) && [];
      const part = parts.get(x)!;
      if (operator === 'part') return [() => (registers[slot] = part(y as number))];
      const [run, p, q, r] = [evaluatorOf(operator, step.kind), slotOf(x), slotOf(y), slotOf(z)];
      return [() => (registers[slot] = run(registers[p], registers[q], registers[r]))];
    });
    return [() => actions.forEach((action) => action()), results.map(slotOf)];
  }

  const [element, results] = translate(lowered.program);
  const stores = placeOutputs(lowered, results).flatMap((slots, n) =>
    slots.flatMap((slot, at) => ({ k: inputs.length + n, at, slot, toStored: outputs[n].element.toStored ?? Number })),
  );
  return (given, count, first) => {
    [arrays, start] = [given, first];
    for (i = 0; i < count; i++) {
      element();
      for (const { k, at, slot, toStored } of stores) arrays[k][i * strides[k] + at] = toStored(registers[slot]);
    }
    arrays = [];
  };
}
