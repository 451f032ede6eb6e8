// The mark on a program that the verifier has proven. The main entry point looks for it, and so
// need not ship the verifier. A marked program is frozen, and a copy of it loses the mark.
import type { Dimensions, Program } from './program.js';

const PROVEN = Symbol.for('rank23.proven');

function freeze(value: unknown): void {
  if (typeof value === 'object' && value) Object.values(Object.freeze(value)).forEach(freeze);
}

export function markProven(program: Program): void {
  if (Object.isExtensible(program)) freeze(Object.defineProperty(program, PROVEN, { value: true }));
}

export const isProven = (value: unknown): value is Program & { readonly dimensions: Dimensions } =>
  Object.hasOwn(Object(value), PROVEN);
