// Checks on the arguments of public functions, which JavaScript callers can get wrong.
import { fail } from './errors.js';

/** A value as an error message shows it. */
export function show(value: unknown): string {
  if (typeof value === 'string') return `'${value.slice(0, 40)}'`;
  return Object(value) === value ? Object.prototype.toString.call(value).slice(8, -1) : String(value);
}

/** Throws for unknown keys, because a misspelt `layout` would otherwise give wrong numbers in silence. */
export function checkOptions(options: unknown, known: readonly string[]): void {
  if (show(options) !== 'Object') {
    fail('option', `options is ${show(options)}. Pass an object.`);
  }
  for (const key of Object.keys(options as object)) oneOf('An option name', key, known);
}

/**
 * For a function that has no options, where one that is like it has: `polar(A, { singular: 0 })` must not
 * seem to work. Only an object counts, since `map` hands every function an index and an array.
 */
export function checkNoOptions(name: string, extra: unknown): void {
  const [key] = show(extra) === 'Object' ? Object.keys(extra as object) : [];
  if (key !== undefined) fail('option', `${name} was given ${show(key)}, and takes no options. Leave them out.`);
}

export function oneOf<T>(name: string, value: unknown, known: readonly T[]): T {
  if (!known.includes(value as T)) fail('option', `${name} is ${show(value)}. Use one of: ${known.join(', ')}.`);
  return value as T;
}

export function wholeNumber(name: string, value: unknown, least: number = 0, step: number = 1): number {
  if (!Number.isSafeInteger(value) || (value as number) < least || (value as number) % step) {
    fail(
      'option',
      `${name} is ${show(value)}. Use a ${step > 1 ? `multiple of ${step}` : 'whole number'}, ${least} or more.`,
    );
  }
  return value as number;
}
