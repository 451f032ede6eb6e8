// Tells the form of a file from its content.
import { Rank23Error } from '../../errors.js';
import { assemble, assembleSettled } from '../assemble.js';
import { conventionsOf, type Conventions } from '../conventions.js';
import { prove } from '../proof/index.js';
import type { Scheme } from '../scheme.js';
import { readBlocks } from './blocks.js';
import { readExp } from './exp.js';
import { IF_HALF, joinFactors, readFactors } from './factors.js';
import { opensTriadSet, triadLists } from './maple.js';
import { isReduced, readJson, readLists } from './nested.js';
import { orient } from './orient.js';
import { checkVersion, readProgram } from './program.js';
import { hasRowOfNumbers, isProse, skipLines } from './prose.js';
import { readPython, withFunctionHint } from './python/index.js';
import { isFactorProgram, readFactorProgram } from './slp.js';
import { isSparseHeader, readSparse } from './sparse.js';
import { hasStatement, readStatements } from './statements.js';
import { readSubstitutions } from './substitutions.js';
import { failAt, toLines, type Line, type Source } from './text.js';
import { fieldOf, hasField, readTree, type Tree } from './tree.js';

/** Above the data, a link or anything that starts with a letter is a title, unless it is a product or a labelled row. */
const isTitle = (text: string): boolean =>
  !hasRowOfNumbers(text) &&
  !/^(?!\[\p{L}{3}|\[\d+\] \p{L})[{[(]|^[abc]\d\d.*\*|^[|\s]*[abc]_?\d+[\s,;|:]+-?\d/iu.test(text) &&
  /^"?\p{L}|\p{L}{3}|^\d+[x*]\d+/u.test(text);

function readText(lines: readonly Line[], conventions: Conventions): Scheme {
  checkVersion(lines);
  const statements = readStatements(lines, conventions);
  if (!statements.length) failAt(lines.length, 'the text ends with no statement in it. Write each as name = value.');
  return isFactorProgram(statements)
    ? joinFactors([readFactorProgram(statements)], conventions)
    : readProgram(statements, conventions);
}

/** What `rank23 reduce --json` prints has the program text as a string. */
function readEmbedded({ line, value }: Tree, conventions: Conventions): Scheme {
  try {
    return readText(toLines(JSON.parse(value as string) as string), conventions);
  } catch (error) {
    return failAt(line, `in "program": ${error instanceof Rank23Error ? error.message : 'it is not a valid string.'}`);
  }
}

function readNested(lines: readonly Line[], json: boolean, conventions: Conventions): Scheme {
  if (!json) return assembleSettled(readLists(readTree(lines, true)));
  const root = readTree(lines, false);
  if (hasField(root, 'program')) return readEmbedded(fieldOf(root, 'program'), conventions);
  // A reduced file keeps its own program.
  return isReduced(root) ? assemble(readJson(root)) : assembleSettled(readJson(root));
}

/** The forms that are told from their first lines of data. */
function readByOpening(all: readonly Line[], conventions: Conventions): Scheme {
  const filled = all.filter(({ text }) => /[^\s,;]/.test(text));
  const start = filled.findIndex(({ text }) => !isTitle(text));
  // Only the three-block form needs a header such as `3 3 3 23`.
  const header = start >= 0 && /^\d+(\s+\d+){2,3}$/.test(filled[start].text) ? filled[start] : undefined;
  const data = start < 0 ? [] : filled.slice(header ? start + 1 : start);
  const opening = data.slice(0, 2).reduce((joined, { text }) => joined + text.slice(0, 200), '');
  const nested = /^[{[]/.test(opening);
  if (!nested && filled.some(hasStatement))
    return readText(
      all.filter((line) => line !== header),
      conventions,
    );
  if (start < 0)
    failAt(
      all.length,
      'the file ends with no scheme in it. See docs/reference/schemes.md for the forms that are read.',
    );

  const end = nested ? data.findLast(({ text }) => !isProse(text) || /^"|\}$|\]$/.test(text))?.number : undefined;
  const isText = ({ number, text }: Line): boolean =>
    number < filled[start].number || (nested ? number > end! : isProse(text));
  const withHeader = skipLines(all, conventions, isText);
  const lines = withHeader.filter((line) => line !== header);
  if (nested) return readNested(lines, /^\{\s*"/.test(opening), conventions);
  if (isSparseHeader(filled[start].text)) return joinFactors(readSparse(lines), conventions);
  const isExp = /[abc]\d\d/i.test(opening) && /[*(]/.test(opening);
  if (isExp) return assembleSettled(readExp(lines));
  return assembleSettled(readSubstitutions(lines, conventions) ?? readBlocks(withHeader, conventions));
}

function readForm(lines: readonly Line[], conventions: Conventions): Scheme {
  if (lines.some(opensTriadSet)) return readNested(triadLists(lines), false, conventions);
  const python = readPython(lines, conventions);
  try {
    return python ?? readByOpening(lines, conventions);
  } catch (error) {
    throw withFunctionHint(error, lines);
  }
}

/**
 * Reads a scheme in any of the forms of docs/reference/schemes.md. Pass bytes if the encoding is unknown, and an array
 * `[L, R, P]` for a scheme in three files, or those of -ALT and then of -CoB for one in six. Text that is no
 * scheme throws, with its line. A scheme that is wrong is returned, and `verifyScheme` says why, and what
 * was inferred about the file.
 * @param source The text or the bytes of a file, or those of several.
 * @returns The scheme, whether it is valid or not.
 * @throws `scheme` for text that cannot be read, and `limit` for a file that is too large.
 * @example
 * const ctx = await createContext({ algorithm: readScheme(await file.bytes()) });
 */
export function readScheme(source: Source | readonly Source[]): Scheme {
  const conventions: Conventions = { notes: [], names: new Map() };
  const isSeveral = Array.isArray(source) && source.every((part) => typeof part !== 'number');
  const asRead = isSeveral ? readFactors(source, conventions) : readForm(toLines(source as Source), conventions);
  const scheme = orient(asRead, conventions);
  if (isSeveral && source.length === 3 && prove(scheme).failure) conventions.notes.push(IF_HALF);
  conventionsOf.set(scheme, conventions);
  return scheme;
}
