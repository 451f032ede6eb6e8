// How many values a shader may keep on the stack of a software adapter. SwiftShader writes out every call, gives each
// value that it cannot keep in a register 16 bytes of one frame, and crashes its process if that passes 512 KiB. Which
// values those are cannot be foreseen, so all count: one for an operator, and for a built-in function what it takes.

export const MAX_SOFTWARE_VALUES = 2 ** 19 / 16;

/** A call, or an operator that is no assignment. The constructors of vectors and matrices take nothing. */
const COUNTED = /\b(?!vec|mat)(\w+)\(| [^\w =]+ |[=!<>]=/g;

/** Above the most that were seen to spill: 11 for a sequence such as `pow` or a conversion, and 2.4 for `min`. */
const valuesOfBuiltIn = (name: string): number => (/^(exp|log|pow|.32)$|pack/.test(name) ? 16 : 3);

export function countValues(code: string, name: string = 'main'): number {
  const body = code.split(`fn ${name}(`)[1]?.split('fn ')[0];
  if (!body) return valuesOfBuiltIn(name);
  const known: Record<string, number> = { '': 1 };
  return [...body.matchAll(COUNTED)].reduce(
    (total, [, called = '']) => total + (known[called] ??= countValues(code, called)),
    0,
  );
}
