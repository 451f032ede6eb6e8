// Writes out composite operations. On the GPU a general matrix product stays a call, which is printed with the
// context's algorithm and guard. It is written out too where known zeros and ones, or entries that nothing uses, leave
// fewer multiplications than the scheme's.
import { rebuild } from '../ir/builder.js';
import type { Call, Instruction, Program, Value } from '../ir/instructions.js';
import { isCheapProduct, PRODUCT } from '../math/product.js';
import { roundoffOf, type Pass, type Target } from './pass.js';

/** `isWanted` is given each call with its operands as they are now known, and as it was. */
const inline = (
  program: Program,
  target: Target,
  isWanted: (call: Call<Value>, original: Instruction) => boolean,
): Program =>
  rebuild(program, (rebuilt, original) =>
    rebuilt.tag === 'call' && isWanted(rebuilt, original)
      ? rebuilt.composite.expand(rebuilt.operands, roundoffOf(target))
      : rebuilt,
  );

export const inlineComposites: Pass = (program, target) =>
  inline(program, target, ({ composite }) => target === 'cpu' || composite !== PRODUCT);

/** Dead code must be gone, so that each result is one that is used. */
export const inlineCheapProducts: Pass = (program, target) => {
  const used = new Map<Value, number[]>();
  for (const next of program.instructions) {
    if (next.tag === 'result') used.set(next.of, [...(used.get(next.of) ?? []), next.position]);
  }
  return inline(program, target, ({ operands }, original) => isCheapProduct(operands, used.get(original)!));
};
