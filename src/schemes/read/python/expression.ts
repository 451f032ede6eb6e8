// The value of a Python expression, as far as a scheme needs: arithmetic, lists, indices, and the calls
// that leave the entries of a matrix in their order. Arithmetic stays text, for the reader of programs.
import { MAX_DIMENSION, MAX_NESTING } from '../../scheme.js';
import { failAt, quote } from '../text.js';

/** An argument of the function, or with indices a row or an entry of it. */
export interface Part {
  readonly letter: string;
  readonly indices: readonly number[];
}

export type Value = string | Part | Value[];

export interface Scope {
  valueOf(name: string): Value;
  /** A name for a number, so that it is computed once. Any other value stays as it is, and so does 0. */
  named(value: Value): Value;
}

const SAME_ORDER = /^(?:flatten|ravel|flat|tolist|copy|reshape|astype|array|asarray|tensor|matrix|list|tuple)$/;

/** A value as a term of arithmetic. An entry is `A_3` or `A_1_2`. */
export const textOf = (value: Value, line: number): string =>
  typeof value === 'string'
    ? value
    : Array.isArray(value) || !value.indices.length
      ? failAt(line, 'this computes with a whole matrix or list. Compute with one entry at a time.')
      : [value.letter, ...value.indices].join('_');

export function itemOf(value: Value, index: number, line: number): Value {
  if (Array.isArray(value)) return value[index] ?? failAt(line, `item ${index} has no value here. Give it one first.`);
  if (typeof value === 'string' || value.indices.length === 2)
    return failAt(line, 'this takes a single number apart. Check the indices and the names on the left.');
  if (index > MAX_DIMENSION ** 2)
    failAt(line, `entry ${index} is past the limit of ${MAX_DIMENSION ** 2} entries. Use a smaller scheme.`);
  return { letter: value.letter, indices: [...value.indices, index] };
}

/** The items of a list, or of its rows. */
export function flatten(list: readonly Value[], line: number): Value[] {
  if (list.reduce((count: number, row) => count + (Array.isArray(row) ? row.length : 1), 0) > 4 * MAX_DIMENSION ** 2)
    failAt(line, `this list is past the limit of ${MAX_DIMENSION} a side. Use a smaller scheme.`);
  return list.flat();
}

export function evaluate(text: string, line: number, scope: Scope): Value {
  const tokens = text.match(/[A-Za-z_]\w*|\d+\.?\d*|\.\d+|\/\/|\*\*|\S/gu) ?? [];
  let at = 0;
  const take = (...choices: string[]): string | undefined => (choices.includes(tokens[at]) ? tokens[at++] : undefined);
  const notRead = (): never =>
    failAt(
      line,
      `${tokens[at] ? quote(tokens[at]) : 'the end of the line'} is not read here. Use + - * / on entries, lists, and flatten().`,
    );
  const close = (bracket: string): string => take(bracket) ?? notRead();
  const index = (): number => (/^\d+$/.test(tokens[at] ?? '') ? Number(tokens[at++]) : notRead());

  /** Passes the rest of a call: a shape or a type. An order, as in flatten('F'), would move the entries. */
  function skipArguments(): void {
    for (let open = 1; open; at++) {
      if (!tokens[at] || /^(?:order|['"])$/.test(tokens[at])) notRead();
      open += Number(tokens[at] === '(') - Number(tokens[at] === ')');
    }
  }

  function readAtom(depth: number): Value {
    if (depth > MAX_NESTING) failAt(line, `brackets are nested over ${MAX_NESTING} deep, the limit. Name some parts.`);
    const opening = take('(', '[');
    if (opening) {
      const inner = readList(depth + 1, opening === '[');
      close(opening === '[' ? ']' : ')');
      return typeof inner === 'string' ? `(${inner})` : inner;
    }
    if (/^\.?\d/.test(tokens[at] ?? '')) return tokens[at++].replace(/^\./, '0.').replace(/\.$/, '');
    if (/^(?:j?np|numpy|torch|sp|sympy)$/.test(tokens[at] ?? '') && tokens[at + 1] === '.') at += 2;
    if (!/^[A-Za-z_]/.test(tokens[at] ?? '')) notRead();
    if (tokens[at + 1] !== '(') return scope.valueOf(tokens[at++]);
    if (!SAME_ORDER.test(tokens[at].toLowerCase())) notRead();
    at += 2;
    const argument = readArithmetic(depth + 1);
    if (tokens[at] !== ',' && tokens[at] !== ')') notRead();
    skipArguments();
    return argument;
  }

  function readOperand(depth: number): Value {
    let value = readAtom(depth);
    for (let mark = take('[', '.'); mark; mark = take('[', '.')) {
      if (mark === '[') {
        do value = itemOf(value, index(), line);
        while (take(','));
        close(']');
      } else if (!SAME_ORDER.test(tokens[at] ?? '')) notRead();
      else if (tokens[++at] === '(' && ++at) skipArguments();
    }
    return value;
  }

  function readArithmetic(depth: number): Value {
    const parts: Value[] = [];
    for (let operator: string | undefined = ''; operator !== undefined; operator = take('+', '-', '*', '/', '@')) {
      if (operator) parts.push(operator.replace('@', '*'));
      for (let sign = take('+', '-'); sign; sign = take('+', '-')) parts.push(sign);
      parts.push(readOperand(depth));
    }
    return parts.length === 1 ? parts[0] : parts.map((part) => textOf(part, line)).join('');
  }

  /** One value, or with a comma or in square brackets a list. */
  function readList(depth: number, isList: boolean): Value {
    const items = [readArithmetic(depth)];
    if (!isList && tokens[at] !== ',') return items[0];
    while (take(',') && tokens[at] && !')]'.includes(tokens[at])) items.push(readArithmetic(depth));
    return items.map(scope.named);
  }

  const value = readList(0, false);
  return at < tokens.length ? notRead() : value;
}
