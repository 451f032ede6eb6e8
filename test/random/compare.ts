// Compares what the library gave with what the interpreter expects.
import { isUnknown, NOT_FINITE } from './bounded.js';
import { ENTRIES } from './values.js';

/**
 * A value counts as compared only if its error bound is within this share of its magnitude, or of 1 if that is more.
 */
const USEFUL_BOUND = 0.01;

const isUnspecified = (entry) =>
  typeof entry === 'number'
    ? Number.isNaN(entry)
    : isUnknown(entry) || entry.error > USEFUL_BOUND * Math.max(1, Math.abs(entry.value));

function accepts(entry, found) {
  if (isUnspecified(entry)) return true;
  if (typeof entry === 'number') return entry === found;
  if (entry === NOT_FINITE) return !Number.isFinite(found);
  return Number.isFinite(entry.value)
    ? Math.abs(found - entry.value) <= 2 * entry.error
    : Object.is(found, entry.value);
}

/** The number of values in the targets, and how many of them are specified. */
export function countValues(targets) {
  let [values, compared] = [0, 0];
  for (const { shape, cells } of targets) {
    for (const contents of cells) {
      values += ENTRIES[shape];
      for (let k = 0; k < ENTRIES[shape]; k++)
        compared += Number(!contents.some((content) => isUnspecified(content[k])));
    }
  }
  return { values, compared };
}

/**
 * How an outcome, which is { results } or { error }, disagrees with the targets, or undefined if it agrees. `kind` is the
 * same for failures that look alike, so that shrinking stays with one fault.
 */
export function disagreement(targets, { results, error }) {
  if (error !== undefined)
    return {
      kind: `throws ${error.replaceAll(/-?\d+(\.\d+)?|[fiu]32|scalar|vector|matrix/g, '_').slice(0, 70)}`,
      detail: error,
    };
  for (const { name, shape, type, lengths, cells } of targets) {
    const [{ type: foundType, values }, size] = [results[name], ENTRIES[shape]];
    if (foundType !== type) return { kind: 'wrong type', detail: `${name} holds ${foundType}, and not ${type}.` };
    const length = values.length / size;
    if (!lengths.includes(length))
      return { kind: 'wrong length', detail: `${name} has ${length} elements, and not ${lengths.join(' or ')}.` };
    const wrong = cells
      .slice(0, length)
      .findIndex(
        (contents, i) => !contents.some((content) => content.every((entry, k) => accepts(entry, values[i * size + k]))),
      );
    if (wrong >= 0) return { kind: 'wrong value', detail: `Element ${wrong} of ${name} is wrong.` };
  }
  return undefined;
}

function showEntry(entry) {
  if (isUnspecified(entry)) return 'any';
  if (typeof entry === 'number') return String(entry);
  return entry === NOT_FINITE ? 'not-finite' : String(entry.error ? Number(entry.value.toPrecision(6)) : entry.value);
}

/** The acceptable contents of each element of a target, as text. */
export const showCells = (cells) =>
  cells.map((contents) => [...new Set(contents.map((content) => content.map(showEntry).join(' ')))].join(' or '));
