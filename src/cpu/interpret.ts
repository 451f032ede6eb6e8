// A program run instruction by instruction over a row of registers, for pages that may not compile code.
import { lengthOf, type StoredArray } from '../data/elements.js';
import type { ArrayProgram } from '../expression/arrays.js';
import { placeOutputs } from '../expression/compile.js';
import { range } from '../integers.js';
import { cpuEvaluatorOf } from '../ir/evaluate.js';
import type { Instruction, InstructionOf, Program, Value } from '../ir/instructions.js';
import { isInstruction } from '../ir/operands.js';
import { stridesOf, type CpuSum, type ElementLoop } from './loop.js';

type Action = () => void;

export function interpretLoop(arrayProgram: ArrayProgram): ElementLoop {
  const { compiled, inputs, outputs } = arrayProgram;
  const strides = stridesOf(arrayProgram);
  const registers: number[] = [];
  const register = (value: number = 0): number => registers.push(value) - 1;
  let arrays: readonly StoredArray[];
  let sums: readonly CpuSum[] | undefined;
  let [i, start] = [0, 0];

  /** What runs a program, and the registers of its outputs. `args` are the registers of a loop body's arguments. */
  function translate(program: Program, args: readonly number[] = []): [Action, number[]] {
    const slots = new Map<Value, number>();
    const slotOf = (value: Value = 0): number =>
      slots.get(value) ?? slots.set(value, register(isInstruction(value) ? 0 : Number(value))).get(value)!;
    const results = new Map<Value, (position: number) => number>();

    function load({ input: k, index }: InstructionOf<'load'>): (position: number) => number {
      if (compiled.inputs[k].tag === 'index') return () => start + i;
      const [{ toValue = Number }, length, slot] = [inputs[k].element, lengthOf(inputs[k]), slotOf(index)];
      return (position) => toValue(arrays[k][i * strides[k] + registers[slot] * length + position]);
    }

    function loop(instruction: InstructionOf<'loop'>): Action {
      const { from, to, initial, captured, body, guard } = instruction;
      const [end, ...firsts] = [to, from, ...initial].map(slotOf);
      const variables = firsts.map(() => register());
      const [counter, ...state] = variables;
      const [iterate, next] = translate(body, [...variables, ...captured.map(slotOf)]);
      results.set(instruction, (position) => registers[variables[position]]);
      const proceeds = guard === undefined ? register(1) : state[guard];
      return () => {
        variables.forEach((slot, k) => (registers[slot] = registers[firsts[k]]));
        for (; registers[counter] < registers[end] && registers[proceeds]; registers[counter]++) {
          iterate();
          state.forEach((slot, k) => (registers[slot] = registers[next[k]]));
        }
      };
    }

    function atomicAdd(instruction: InstructionOf<'atomicAdd'>): Action {
      const [target, counts, isValid] = [instruction.target, instruction.counts, instruction.isValid].map(slotOf);
      const amounts = instruction.amounts.map(slotOf);
      return () => {
        if (!registers[counts]) return;
        const { numbers, length, flags } = sums![instruction.sum];
        instruction.positions.forEach((at, k) => (numbers[registers[target] * length + at] += registers[amounts[k]]));
        if (!registers[isValid]) flags[registers[target]] = 1;
      };
    }

    function actionOf(next: Instruction): Action | undefined {
      const slot = slotOf(next);
      switch (next.tag) {
        case 'apply': {
          const [evaluate, [x, y, z]] = [
            cpuEvaluatorOf(next.operation, next.type!)!,
            range(3).map((k) => slotOf(next.operands[k])),
          ];
          return () => (registers[slot] = evaluate(registers[x], registers[y], registers[z]));
        }
        case 'load':
          return void results.set(next, load(next));
        case 'loop':
          return loop(next);
        case 'result': {
          const [read, { position }] = [results.get(next.of)!, next];
          return () => (registers[slot] = read(position));
        }
        case 'argument':
          return () => (registers[slot] = registers[args[next.position]]);
        case 'atomicAdd':
          return atomicAdd(next);
        default:
          throw new Error(`The passes left a ${next.tag}.`);
      }
    }

    const actions = program.instructions.flatMap((next) => actionOf(next) ?? []);
    return [() => actions.forEach((action) => action()), program.outputs.map(slotOf)];
  }

  const [element, results] = translate(compiled.program);
  const stores = placeOutputs(compiled, results).flatMap((slots, n) =>
    slots.flatMap((slot, at) => ({ k: inputs.length + n, at, slot, toStored: outputs[n].element.toStored ?? Number })),
  );
  return (given, count, first, target) => {
    [arrays, start, sums] = [given, first, target];
    for (i = 0; i < count; i++) {
      element();
      for (const { k, at, slot, toStored } of stores) arrays[k][i * strides[k] + at] = toStored(registers[slot]);
    }
    [arrays, sums] = [[], undefined];
  };
}
