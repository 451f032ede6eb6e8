// Constant folding and algebraic simplification. Constants are computed, zeros and ones drop out, and signs move
// outwards until a sum absorbs them. So a known structure, such as a diagonal, costs nothing. A product with a
// constant zero is zero, even where the other factor is NaN.
import { evaluatorOf } from './evaluate.js';
import type { Apply, Term, Value } from './instructions.js';
import * as OPS from './operations.js';
import type { Operation } from './operations.js';
import { apply, ifElse, negate, not } from './terms.js';
import { isInteger, type ValueType } from './types.js';

/** The operands of `value` if it is this operation, and otherwise none. */
export const operandsIf = (operation: Operation, value: Value | undefined): readonly (Value | undefined)[] =>
  typeof value === 'object' && value.tag === 'apply' && value.operation === operation ? value.operands : [];

/** A simpler term for an operation whose result has `type`, if there is one. */
export function simplify({ operation, operands }: Apply<Value>, type: ValueType): Term | undefined {
  const [x, y, z] = operands;
  if (operands.every((operand) => typeof operand !== 'object')) {
    const value = evaluatorOf(operation, type)?.(Number(x), Number(y), Number(z));
    if (value !== undefined) return type === 'bool' ? Boolean(value) : value;
  }
  const [[minusX], [minusY]] = [operandsIf(OPS.negate, x), operandsIf(OPS.negate, y)];
  switch (operation.name) {
    case 'add':
      if (x === 0 || y === 0) return x === 0 ? y : x;
      if (typeof y === 'number' && y < 0 && !isInteger(type)) return apply(OPS.subtract, x, -y);
      return minusY ? apply(OPS.subtract, x, minusY) : minusX && apply(OPS.subtract, y, minusX);
    case 'subtract':
      if (x === 0 || y === 0) return y === 0 ? x : negate(y);
      return minusY && apply(OPS.add, x, minusY);
    case 'negate':
      return minusX;
    case 'multiply':
      if (x === 0 || y === 0) return 0;
      if (x === 1 || y === 1) return x === 1 ? y : x;
      if (x === -1 || y === -1) return negate(x === -1 ? y : x);
      return minusX ? negate(apply(OPS.multiply, minusX, y)) : minusY && negate(apply(OPS.multiply, x, minusY));
    case 'divide':
      if (x === 0) return operation.zeroOver?.(y) ?? 0;
      // WGSL gives x for an integer divided by zero, but does not compile the constant.
      return y === 1 || (y === 0 && isInteger(type)) ? x : undefined;
    case 'equal': {
      // A condition that was made a number, and is asked for again.
      const [no, yes, condition] = operandsIf(OPS.select, x);
      return no === 0 && yes === 1 && y === 0 ? not(condition!) : undefined;
    }
    case 'and':
    case 'or': {
      const neutral = operation.name === 'and';
      if (x === y || y === neutral) return x;
      if (operandsIf(OPS.not, x)[0] === y || operandsIf(OPS.not, y)[0] === x) return !neutral;
      return x === neutral ? y : x === !neutral || y === !neutral ? !neutral : undefined;
    }
    case 'not':
      return operandsIf(OPS.not, x)[0];
    case 'select':
    case 'selectInDomain':
    case 'selectRarely': {
      if (x === y || typeof z === 'boolean') return z ? y : x;
      const [opposite] = operandsIf(OPS.not, z);
      return operation === OPS.select && opposite ? ifElse(opposite, x, y) : undefined;
    }
    case 'nanIf':
      return y === false ? x : undefined;
    case 'complex':
      return y === 0 ? x : undefined;
    default:
      return undefined;
  }
}
