// The IR as text. Two programs have the same text only if they compute the same, so it is also the key of every cache.
import type { Definition, Instruction, Program, Value } from './instructions.js';
import { operandsOf } from './operands.js';

/** All that defines an instruction but its operands and its type. */
export function labelOf<X>(definition: Definition<X>): string {
  switch (definition.tag) {
    case 'apply':
      return definition.operation.name;
    case 'call':
      return `call ${definition.composite.name}<${definition.operandType}>`;
    case 'load':
      return `load in${definition.input}`;
    case 'result':
    case 'argument':
      return `${definition.tag}[${definition.position}]`;
    case 'counter':
      return `counter[${definition.height}]`;
    case 'reduce':
      return `reduce ${definition.reducer}<${definition.valueType}> ${definition.yields}`;
    case 'state':
      return `state[${definition.slot}]`;
    case 'fold':
    case 'loop':
      return definition.tag + (definition.guard === undefined ? '' : ` while[${definition.guard}]`);
    case 'atomicAdd':
      return `atomicAdd[${definition.serial}] sum${definition.sum}[${definition.positions}]<${definition.amountType}>`;
    default:
      return definition.tag;
  }
}

export function printProgram(program: Program): string {
  const names = new Map<Instruction, string>();
  const nameOf = (value: Value): string => (typeof value === 'object' ? (names.get(value) ?? '%?') : `${value}`);

  function textOf({ instructions, outputs, outputTypes }: Program, indent: string): string {
    let text = '';
    for (const next of instructions) {
      const name = `%${names.size}`;
      names.set(next, name);
      text += `${indent}${name}${next.type ? `: ${next.type}` : ''} = ${labelOf(next)}`;
      operandsOf(next).forEach((operand, k) => (text += (k ? ', ' : ' ') + nameOf(operand)));
      text += next.tag === 'loop' ? `\n${textOf(next.body, `${indent}  `)}\n` : '\n';
    }
    return `${text}${indent}return ${outputs.map((value, k) => `${nameOf(value)}: ${outputTypes[k]}`).join(', ')}`;
  }
  return textOf(program, '');
}
