// A Python function of two matrices, with no loop, run on names. Its entries are known by their places: in
// what it unpacks from its arguments or by their indices, and in the list that it returns. So any names will
// do, and a name may be given a new value. A statement that cannot be run matters only if its value is used.
import { Rank23Error } from '../../../errors.js';
import type { Conventions } from '../../conventions.js';
import { MAX_RANK } from '../../scheme.js';
import { noteSkipped } from '../prose.js';
import type { Statement } from '../statements.js';
import { failAt, quote, type Line } from '../text.js';
import { evaluate, flatten, itemOf, textOf, type Scope, type Value } from './expression.js';
import type { PythonFunction } from './source.js';

/** The targets, with no annotation, then an operator if there is one, and the value. */
const ASSIGNMENT = /^([\w\s,()[\]]{1,4000})(?::[\w\s.]{1,40})?([-+*/@]{0,2})=(?!=)(.*)$/;
const ENTRY = /\b([AB])_(\d+)(?:_(\d+))?\b/g;

/** Until they are renamed, the k-th step is `s_k`. */
interface Step {
  readonly line: number;
  readonly value: string;
}

class Run implements Scope {
  readonly steps: Step[] = [];
  /** The function's first name for each step and entry that has one. */
  readonly typed: Map<string, string> = new Map();
  line: number = 0;
  readonly #values: Map<string, Value | Rank23Error>;

  constructor(parameters: readonly string[]) {
    this.#values = new Map(parameters.map((name, side) => [name, { letter: 'AB'[side], indices: [] }]));
  }

  valueOf = (name: string): Value => {
    const value =
      this.#values.get(name) ?? failAt(this.line, `${quote(name)} is not defined. Define it on an earlier line.`);
    if (value instanceof Rank23Error) throw value;
    return value;
  };

  named = (value: Value): Value =>
    typeof value !== 'string' || /^(?:s_\d+|0)$/.test(value)
      ? value
      : `s_${this.steps.push({ line: this.line, value }) - 1}`;

  /** To a name, or to an item or entry of a list, which is made if it is not there. */
  #store(target: string, given: Value): void {
    const [name, ...indices] = target.match(/\w+/g) ?? [''];
    const value = this.named(given);
    const text =
      Array.isArray(value) || (typeof value !== 'string' && !value.indices.length) ? '' : textOf(value, this.line);
    if (!this.typed.has(text)) this.typed.set(text, target);
    if (!indices.length) return void this.#values.set(name, value);
    const [i, j, ...more] = indices.map(Number);
    if (more.length || !(i < MAX_RANK && (j ?? 0) < MAX_RANK))
      failAt(this.line, `${quote(target)} is not read. Use one or two whole numbers below ${MAX_RANK} as indices.`);
    const before = this.#values.get(name);
    const list = Array.isArray(before) ? before : [];
    if (j === undefined) list[i] = value;
    else (Array.isArray(list[i]) ? list[i] : (list[i] = []))[j] = value;
    this.#values.set(name, list);
  }

  #unpack(targets: string, value: Value): void {
    const names = (list: string): string[] => list.match(/\w+(?:\s*\[[^[\]]*\])*/g) ?? [];
    const spread = <T>(items: readonly T[], from: Value, give: (item: T, part: Value) => void): void => {
      const all = Array.isArray(from) && from.length !== items.length ? flatten(from, this.line) : from;
      if (Array.isArray(all) && all.length !== items.length)
        failAt(this.line, `${items.length} names are given ${all.length} values. Give one for each.`);
      items.forEach((item, k) => give(item, itemOf(all, k, this.line)));
    };
    const rows = targets.match(/(?<![\w\]])[([][^()[\]]*[)\]]/g) ?? [];
    const store = (row: string, from: Value): void => spread(names(row), from, (name, part) => this.#store(name, part));
    if (rows.length > 1) spread(rows, value, store);
    else if (names(targets).length > 1) store(targets, value);
    else this.#store(targets, value);
  }

  assign(targets: string, operator: string, text: string): void {
    // The entries of an array of zeros are set or added to later.
    if (/^\s*\w+\.(?:zeros|empty)(?:_like)?\(/.test(text)) return this.#store(targets, []);
    const count = this.steps.length;
    try {
      this.#unpack(
        targets,
        evaluate(operator ? `${this.#before(targets)}${operator}(${text})` : text, this.line, this),
      );
    } catch (error) {
      // An item cannot hold an error, since setting another would start the list afresh.
      if (!(error instanceof Rank23Error) || /\w\s*\[/.test(targets)) throw error;
      this.steps.length = count;
      for (const name of targets.match(/[A-Za-z_]\w*/g) ?? []) this.#values.set(name, error);
    }
  }

  /** What `+=` starts from. */
  #before(target: string): string {
    const [name, ...indices] = target.match(/\w+/g) ?? [''];
    const item = indices.reduce((from: Value | undefined, k) => (from as Value[])?.[Number(k)], this.valueOf(name));
    return item === undefined ? '0' : target;
  }
}

/** Our name for each entry in use. The indices tell the length of a row, and whether they count from 1. */
function entryNames(steps: readonly Step[]): Map<string, string> {
  const entries = steps.flatMap(({ value }) => [...value.matchAll(ENTRY)]);
  const base = entries.some(([, , i, j]) => i === '0' || j === '0') ? 0 : 1;
  const columns: Record<string, number> = { A: 0, B: 0 };
  for (const [, letter, , j] of entries) columns[letter] = Math.max(columns[letter], Number(j ?? 0) + 1 - base);
  return new Map(
    entries.map(([entry, letter, i, j]) => [
      entry,
      letter + (j ? (Number(i) - base) * columns[letter] + Number(j) - base : Number(i) - base),
    ]),
  );
}

/** The function as statements from A0… and B0… to C0…. */
export function readFunction({ parameters, body }: PythonFunction, conventions: Conventions): Statement[] {
  const run = new Run(parameters);
  const skipped: Line[] = [];
  for (const [at, line] of body.slice(0, -1).entries()) {
    run.line = line.number;
    const isCheck = /^if\b/.test(line.text) && /\braise\b/.test(`${line.text} ${body[at + 1].text}`);
    if (/^(?:for|while|if|else|elif|return)\b/.test(line.text) && !isCheck)
      failAt(line.number, 'loops and branches are not run. Write out each sum and product.');
    const [, targets, operator, value] =
      (!/^(?:if|assert|raise|print)\b/.test(line.text) && ASSIGNMENT.exec(line.text)) || [];
    if (targets) run.assign(targets.trim(), operator, value);
    else skipped.push(line);
  }
  noteSkipped(conventions, skipped);

  const { number: line, text } = body.at(-1)!;
  run.line = line;
  const result = evaluate(text.slice('return'.length), line, run);
  const outputs = flatten(Array.isArray(result) ? result : [result], line).map((value) => textOf(value, line));
  const ours = new Map<string, string>();
  // A step is named after the first entry of C that it is.
  outputs.forEach((value, k) => {
    const step = /^s_\d+$/.test(value) && !ours.has(value) ? value : `s_${run.steps.push({ line, value }) - 1}`;
    ours.set(step, `C${k}`);
  });
  for (const [entry, name] of entryNames(run.steps)) ours.set(entry, name);
  for (const [internal, name] of ours) {
    const typed = run.typed.get(internal) ?? internal.replace(/^s_.*/, name).replace(/_(\d+)/g, '[$1]');
    if (typed !== name) conventions.names.set(name, typed);
  }
  // Any other keeps its name, unless that is taken or could be an entry's.
  const taken = new Set<string>();
  for (const [internal, typed] of run.typed)
    if (!ours.has(internal) && /^(?![abcs]_?\d)[a-z]\w*$/i.test(typed) && taken.size < taken.add(typed).size)
      ours.set(internal, typed);
  const rename = (internal: string): string => ours.get(internal) ?? internal;
  conventions.notes.push(
    'A Python function: its entries are taken row by row, as it unpacks, indexes and returns them.',
  );
  return run.steps.map((step, k) => ({
    line: step.line,
    name: rename(`s_${k}`),
    value: step.value.replace(/[A-Za-z]\w*/g, rename),
    converts: false,
  }));
}
