// Tells whether a product is symmetric for all inputs, as M·Mᵀ and R·D·Rᵀ are, however it was written.
// Each step is evaluated modulo a prime, at one arbitrary point. Whatever is no polynomial counts as a new
// variable. Equal polynomials then have equal values, and unequal ones agree with a chance of about 2⁻²⁶.
import { range } from '../integers.js';
import type { Builder } from '../ir/builder.js';
import type { Atom, SimpleStep } from '../paper/program.js';

const PRIME = 2 ** 26 - 5;

const reduce = (x: number): number => ((x % PRIME) + PRIME) % PRIME;

/** An arbitrary value for each text. */
function arbitrary(text: string): number {
  let hash = 0x9e3779b9;
  for (const character of `${text}...`) hash = Math.imul(hash ^ (hash >>> 15) ^ character.charCodeAt(0), 0x85ebca6b);
  return reduce(hash ^ (hash >>> 13));
}

const productOf = (m: readonly number[]): number[] =>
  range(9).map((k) => range(3).reduce((total, j) => reduce(total + m[k - (k % 3) + j] * m[9 + 3 * j + (k % 3)]), 0));

/** The values of each builder's steps so far. A product has nine. */
const evaluated = new WeakMap<Builder, Map<Atom, number[]>>();

function valueOf(atom: Atom, values: Map<Atom, number[]>): number {
  if (typeof atom === 'string') return values.get(atom)![0];
  return reduce(Number.isSafeInteger(atom) ? atom : (atom < 0 ? -1 : 1) * arbitrary(`${Math.abs(atom)}`));
}

function evaluate({ name, value: [operator, ...operands] }: SimpleStep, values: Map<Atom, number[]>): number[] {
  if (operator === 'read') return [arbitrary(name)];
  const all = operands.map((atom) => valueOf(atom, values));
  const [x, y] = all;
  if (operator === 'product') return productOf(all);
  if (operator === 'part' && values.get(operands[0])!.length > 1) return [values.get(operands[0])![y]];
  const polynomial: Record<string, number> = {
    '+': x + y,
    minus: x - y,
    '-': -x,
    '*': x * y,
    '/': x * arbitrary(`/${y}`),
  };
  return [reduce(polynomial[operator] ?? arbitrary(name))];
}

export function isSymmetricProduct(builder: Builder, a: readonly Atom[], b: readonly Atom[]): boolean {
  const values = evaluated.get(builder) ?? new Map<Atom, number[]>();
  evaluated.set(builder, values);
  for (const step of builder.steps.slice(values.size)) values.set(step.name, evaluate(step, values));
  const c = productOf([...a, ...b].map((atom) => valueOf(atom, values)));
  return c[1] === c[3] && c[2] === c[6] && c[5] === c[7];
}
