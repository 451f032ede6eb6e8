// The one meaning of a value that has no type.
//
// Literals and parameters adapt to their use. A value such as `less(x, y)`, or a sum of those, depends on data and has no
// type either, so that it can join floats or integers. It is the same real number for both. Where it is whole, integers
// compute it exactly. Where it need not be, it is computed as an f32, and converted only where it meets integers.
import type { ScalarType } from '../data/arrays.js';
import { synthesized } from '../graph.js';
import { Builder } from '../ir/builder.js';
import type { Term, Value } from '../ir/instructions.js';
import { ifElse, lessThan } from '../ir/terms.js';
import { converted } from '../math/convert.js';
import { sourcesOf } from './graph.js';
import type { Node, Signature } from './node.js';

/** From whole numbers, through a quotient of two and whatever is made from such a one, to what only floats can compute. */
export const WHOLE = 0;
const QUOTIENT = 1;
const FRACTION = 2;
const REAL = 3;

export interface Untyped {
  readonly dependsOnData: boolean;
  readonly hasParameter: boolean;
  readonly mayBeNegative: boolean;
  readonly level: number;
}

function ofNumbers(values: readonly number[], hasParameter: boolean): Untyped {
  return {
    dependsOnData: false,
    hasParameter,
    mayBeNegative: values.some((value) => value < 0),
    level: values.every(Number.isInteger) ? WHOLE : REAL,
  };
}

/** What is known of a node that has no type. Of any other, only that it depends on data. */
export const untypedOf = /* @__PURE__ */ synthesized<Node, Untyped>(
  (node) => (node.type ? [] : sourcesOf(node)),
  (node, all) => {
    if (node.tag === 'constant') return ofNumbers([node.value], false);
    if (node.tag === 'uniform') return ofNumbers(Array.from(node.source.values()), true);
    const { gives, domain, operandTypes }: Signature = 'signature' in node ? node.signature : {};
    // An index, a condition and the operands of a comparison do not pass their values on.
    const passed = node.tag === 'gather' ? all.slice(-1) : all.filter((_, k) => !operandTypes?.[k]);
    const most = passed.reduce((level, operand) => Math.max(level, operand.level), WHOLE);
    const isReal =
      gives === 'real' || domain?.includes('u32') === false || ('reducer' in node && node.reducer !== 'sum');
    return {
      dependsOnData: Boolean(node.type) || all.some(({ dependsOnData }) => dependsOnData),
      hasParameter: passed.some(({ hasParameter }) => hasParameter),
      mayBeNegative: gives === 'signed' || passed.some(({ mayBeNegative }) => mayBeNegative),
      level: isReal ? REAL : most ? Math.max(most, FRACTION) : gives === 'quotient' ? QUOTIENT : WHOLE,
    };
  },
);

/** The type that computes a node for a use in `type`. */
export function computedIn(node: Node, type: ScalarType): ScalarType {
  if (node.type || type === 'f32') return type;
  const { dependsOnData, mayBeNegative, level } = untypedOf(node);
  // What only floats can compute is left to throw, since nothing asked for it to be rounded.
  if (!dependsOnData || level === REAL) return type;
  return level === FRACTION ? 'f32' : mayBeNegative ? 'i32' : type;
}

/** Such a value as the integer of its use: rounded towards zero, and wrapped. */
export function asInteger(builder: Builder, value: Value, from: ScalarType, to: ScalarType): Term {
  const direct = converted(builder, value, from, to);
  if (from !== 'f32' || to !== 'u32') return direct;
  return ifElse(
    builder.build(lessThan(value, 0)),
    converted(builder, converted(builder, value, 'f32', 'i32'), 'i32', 'u32'),
    direct,
  );
}
