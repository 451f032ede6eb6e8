// Folding. Constants are computed, zeros and ones drop out, and signs move outwards until a sum absorbs
// them. So a known structure, such as a diagonal, costs nothing. A product with a constant zero is zero,
// even where the other factor is NaN.
import { evaluatorOf, isInteger, PRIMITIVES } from './operations.js';
import type { Atom, SimpleStep, Term } from '../paper/program.js';

/** A simpler term for a step, if there is one. `definitionOf` looks up earlier steps. */
export function fold(
  { value: [operator, ...operands], kind }: Omit<SimpleStep, 'name'>,
  definitionOf: (atom: Atom) => SimpleStep['value'] | undefined,
): Term | undefined {
  if (PRIMITIVES[operator] && operands.every((operand) => typeof operand === 'number')) {
    return evaluatorOf(operator, kind)(...(operands as [number, number, number]));
  }
  const [x, y, z] = operands;
  const under = (outer: string, atom: Atom): Atom | undefined =>
    definitionOf(atom)?.[0] === outer ? definitionOf(atom)![1] : undefined;
  const [minusX, minusY] = [under('-', x), under('-', y)];
  switch (operator) {
    case '+':
      if (x === 0 || y === 0) return x === 0 ? y : x;
      if (typeof y === 'number' && y < 0 && !isInteger(kind)) return ['minus', x, -y];
      return minusY ? ['minus', x, minusY] : minusX && ['minus', y, minusX];
    case 'minus':
      if (x === 0 || y === 0) return y === 0 ? x : ['-', y];
      return minusY && ['+', x, minusY];
    case '-':
      return minusX;
    case '*':
      if (x === 0 || y === 0) return 0;
      if (x === 1 || y === 1) return x === 1 ? y : x;
      if (x === -1 || y === -1) return ['-', x === -1 ? y : x];
      return (minusX ?? minusY) && ['-', minusX ? ['*', minusX, y] : ['*', x, minusY!]];
    case '/':
      // WGSL gives x for an integer divided by zero, but refuses the constant.
      return x === 0 || y === 1 || (y === 0 && isInteger(kind)) ? x : undefined;
    case '==': {
      // A condition that was made a number, and is asked for again.
      const [inner, no, yes, condition] = definitionOf(x) ?? [];
      return inner === 'select' && no === 0 && yes === 1 && y === 0 ? ['not', condition!] : undefined;
    }
    case 'and':
    case 'or': {
      const neutral = Number(operator === 'and');
      if (x === y || y === neutral) return x;
      if (under('not', x) === y || under('not', y) === x) return 1 - neutral;
      return x === neutral ? y : x === 1 - neutral || y === 1 - neutral ? 1 - neutral : undefined;
    }
    case 'not':
      return under('not', x);
    case 'select':
    case 'rarely':
      if (x === y || typeof z === 'number') return z ? y : x;
      return operator === 'select' && under('not', z) ? ['select', y, x, under('not', z)!] : undefined;
    default:
      return undefined;
  }
}
