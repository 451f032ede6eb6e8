// Tells the form of a file and the orientation of its C from the content.
import { Rank23Error } from '../../errors.js';
import type { Term } from '../../program/program.js';
import { markProven } from '../../program/proven.js';
import { assemble } from '../assemble.js';
import { countFailures } from '../report.js';
import { shapeOf, type Scheme } from '../scheme.js';
import { settleSigns } from '../signs.js';
import { readBlocks } from './blocks.js';
import { readExp } from './exp.js';
import { isReduced, readJson, readLists } from './nested.js';
import { readProgram } from './program.js';
import { failAt, toLines, type Line } from './text.js';
import { fieldOf, hasField, readTree, type Tree } from './tree.js';

/** Words above the data. A line that is dropped wrongly does no harm, since every scheme is then proven. */
const isTitle = (text: string): boolean =>
  !/^[{[(]|^\w+\s*:?=|\*/.test(text) && /^"?\p{L}|\p{L}{3}|^\d+x\d+/u.test(text);

function dropTitles(lines: Line[]): Line[] {
  const first = lines.findIndex(({ text }) => /[^\s,;]/.test(text) && !isTitle(text));
  if (first < 0)
    failAt(lines.length, 'the file ends with no scheme in it. See docs/schemes.md for the forms that are read.');
  return lines.map((line, at) => (at < first ? { ...line, text: '' } : line));
}

/** What `rank23 reduce --json` prints has the program text as a string. */
function readEmbedded({ line, value }: Tree): Scheme {
  try {
    return readProgram(toLines(JSON.parse(value as string) as string));
  } catch (error) {
    return failAt(line, `in "program": ${error instanceof Rank23Error ? error.message : 'it is not a valid string.'}`);
  }
}

function readForm(all: Line[]): Scheme {
  const filled = all.filter(({ text }) => text);
  // Only the three-block form needs a header such as `3 3 3 23`.
  const header = /^\d+(\s+\d+){2,3}$/.test(filled[0].text) ? filled.shift() : undefined;
  const lines = all.filter((line) => line !== header);
  const opening = filled
    .slice(0, 2)
    .map(({ text }) => text.slice(0, 200))
    .join('');
  if (/^\{\s*"/.test(opening)) {
    const root = readTree(lines, false);
    if (hasField(root, 'program')) return readEmbedded(fieldOf(root, 'program'));
    // A reduced file keeps its own program.
    return assemble(isReduced(root) ? readJson(root) : settleSigns(readJson(root)));
  }
  if (/^[{[]/.test(opening)) return assemble(settleSigns(readLists(readTree(lines, true))));
  if (opening.includes('=')) return readProgram(lines);
  return assemble(settleSigns(/[abc]\d\d/i.test(opening) ? readExp(lines) : readBlocks(all)));
}

/** The scheme that results if what was read as C is Cᵀ. */
function transposeOutputs(scheme: Scheme): Scheme {
  const [m, , n] = scheme.dimensions;
  const names = new Map(scheme.outputs.map((name, k) => [name, scheme.outputs[(k % m) * n + Math.floor(k / m)]]));
  const rename = (term: Term): Term =>
    typeof term === 'object' ? [term[0], ...term.slice(1).map(rename)] : (names.get(term as string) ?? term);
  return {
    ...scheme,
    steps: scheme.steps.map(({ name, value }) => ({ name: rename(name) as string, value: rename(value) })),
  };
}

/**
 * Reads a scheme in any of the forms of docs/schemes.md. Pass bytes if the encoding is unknown.
 * Text that is no scheme throws, with its line. A scheme that is wrong is returned, and `verifyScheme` says why.
 * @example
 * const ctx = await createContext({ algorithm: readScheme(await file.bytes()) });
 */
export function readScheme(source: string | Uint8Array | ArrayBuffer): Scheme {
  const asRead = readForm(dropTitles(toLines(source)));
  shapeOf(asRead);
  let best = { scheme: asRead, ...countFailures(asRead) };
  if (best.all) {
    // Of a wrong scheme, the orientation that is nearer to right gives the more useful report.
    const scheme = transposeOutputs(asRead);
    const other = { scheme, ...countFailures(scheme) };
    if ((other.odd - best.odd || other.all - best.all) < 0) best = other;
  }
  if (!best.all) markProven(best.scheme);
  return best.scheme;
}
