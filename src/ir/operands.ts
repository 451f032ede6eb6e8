// The operands of an instruction of any kind, for the passes that treat all kinds alike.
import type { Definition, Instruction, Program, Term } from './instructions.js';

export const isInstruction = (term: Term | undefined): term is Instruction => typeof term === 'object' && 'id' in term;

export function operandsOf<X>(definition: Definition<X>): readonly X[] {
  if (definition.tag === 'apply' || definition.tag === 'call') return definition.operands;
  if (definition.tag === 'result') return [definition.of];
  const operands: X[] = [];
  mapOperands(definition, (operand) => operands.push(operand));
  return operands;
}

/** The same definition on other operands. Of an instruction, it leaves out the place in the program. */
export function mapOperands<X, Y>(definition: Definition<X>, map: (operand: X) => Y): Definition<Y> {
  const { type, tag } = definition;
  const each = (operands: readonly X[]): Y[] => operands.map((operand) => map(operand));
  const ifAny = (operand?: X): Y | undefined => (operand === undefined ? undefined : map(operand));
  switch (tag) {
    case 'apply': {
      const { operation, operands, operandType } = definition;
      return { tag, type, operation, operands: each(operands), operandType };
    }
    case 'call': {
      const { composite, operands, operandType } = definition;
      return { tag, composite, operands: each(operands), operandType };
    }
    case 'load': {
      const { input, index } = definition;
      return { tag, input, index: ifAny(index) };
    }
    case 'result':
      return { tag, type, of: map(definition.of), position: definition.position };
    case 'counter':
      return { tag, type, height: definition.height, from: map(definition.from), to: map(definition.to) };
    case 'reduce': {
      const { reducer, yields, counter, value, valueType, payload } = definition;
      return {
        tag,
        type,
        reducer,
        yields,
        counter: map(counter),
        value: map(value),
        valueType,
        payload: ifAny(payload),
      };
    }
    case 'state':
      return { tag, type, counter: map(definition.counter), slot: definition.slot };
    case 'fold': {
      const { counter, states, initial, next, guard } = definition;
      return { tag, counter: map(counter), states: each(states), initial: each(initial), next: each(next), guard };
    }
    case 'overran':
      return { tag, type, values: each(definition.values) };
    case 'atomicAdd': {
      const { serial, sum, positions, amountType } = definition;
      const [target, counts, isValid] = each([definition.target, definition.counts, definition.isValid]);
      const [amounts, repeatedFor] = [definition.amounts, definition.repeatedFor].map(each);
      return { tag, type, serial, sum, positions, amountType, target, counts, isValid, amounts, repeatedFor };
    }
    case 'loop': {
      const { from, to, initial, captured, body, guard } = definition;
      return { tag, from: map(from), to: map(to), initial: each(initial), captured: each(captured), body, guard };
    }
    case 'argument':
      return { tag, type, position: definition.position };
  }
}

/** The instructions of a program and of the bodies of its loops. */
export const allInstructions = ({ instructions }: Program): Instruction[] =>
  instructions.flatMap((next) => (next.tag === 'loop' ? [next, ...allInstructions(next.body)] : next));

export const isGather = (instruction: Instruction): boolean =>
  instruction.tag === 'load' && instruction.index !== undefined;
