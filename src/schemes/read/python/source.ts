// From the lines of a Python file or a notebook to the statements of the function that holds a scheme.
import type { Line } from '../text.js';

export interface PythonFunction {
  /** Its names for A and B. */
  readonly parameters: readonly string[];
  /** A statement each. The last is the return. */
  readonly body: readonly Line[];
}

/** Lines are joined while a bracket is open or an operator waits, and parted at semicolons. Docstrings go. */
function toStatements(lines: readonly Line[]): Line[] {
  const groups: Line[][] = [];
  let [depth, quoted] = [0, false];
  for (const line of lines) {
    // In Python, // starts no comment.
    const text = (line.comment.startsWith('//') ? line.text + line.comment : line.text).trim();
    const marks = text.split(/"""|'''/).length - 1;
    quoted = quoted !== (marks % 2 === 1);
    if (quoted || marks || !text) continue;
    const before = groups.at(-1);
    if (before && (depth > 0 || '+-*/='.includes(before.at(-1)!.text.at(-1)!) || '+-*/'.includes(text[0])))
      before.push({ ...line, text });
    else groups.push([{ ...line, text }]);
    depth = Math.max(depth + text.split(/[([]/).length - text.split(/[)\]]/).length, 0);
  }
  return groups.flatMap((group) => {
    const parts = group
      .map(({ text }) => text)
      .join(' ')
      .split(';');
    return parts.map((text) => ({ ...group[0], text: text.trim() })).filter(({ text }) => text);
  });
}

/** Whether a statement unpacks or indexes a matrix. */
function takesApart(text: string, matrix: string): boolean {
  const at = text.indexOf('=');
  const unpacks = at > 0 && text.slice(0, at).includes(',');
  return new RegExp(`\\b${matrix}\\b${unpacks ? '' : '\\s*\\[\\s*\\d'}`).test(text.slice(at + 1));
}

export const opensFunction = ({ text }: Line): boolean => /^def \w+ ?\(/.test(text);

/** The longest function that takes two of its arguments apart, if there is one. */
export function findFunction(lines: readonly Line[]): PythonFunction | undefined {
  const starts = lines.flatMap((line, at) => (opensFunction(line) ? at : []));
  const functions = starts.flatMap((start, k): PythonFunction[] => {
    const [head, ...rest] = toStatements(lines.slice(start, starts[k + 1]));
    const signature = head?.text.slice(0, 400).replace(/\[[^[\]]*\]/g, '') ?? '';
    const body = rest.slice(0, rest.findLastIndex(({ text }) => /^return\b/.test(text)) + 1);
    // A and B come first, or after `self`.
    const parameters = (signature.match(/(?<=[(,] *)\w+/g) ?? [])
      .slice(0, 3)
      .filter((name) => body.some(({ text }) => takesApart(text, name)));
    return parameters.length < 2 ? [] : [{ parameters: parameters.slice(0, 2), body }];
  });
  return functions.toSorted((x, y) => y.body.length - x.body.length)[0];
}
