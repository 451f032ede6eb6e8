// A scheme in three files, as PLinOpt keeps it: L and R give the factors of each product, and P gives C.
// In six files, each of those is a product of two: L and R are ALT·CoB, and P is CoB·ALT.
import { fail, Rank23Error } from '../../errors.js';
import { assemble, assembleSettled } from '../assemble.js';
import { additionsOf, compose, identityCircuit, type Circuit } from '../circuit.js';
import type { Conventions } from '../conventions.js';
import { dimensionsOf, type Scheme } from '../scheme.js';
import type { Dimensions } from '../../paper/program.js';
import { isProse, skipLines } from './prose.js';
import { isFactorProgram, readFactorProgram } from './slp.js';
import { isSparseHeader, readSparse } from './sparse.js';
import { readStatements } from './statements.js';
import { toLines, type Source } from './text.js';

/** Three of six files look like a wrong scheme, and nothing in them says otherwise. */
export const IF_HALF = 'If these are the -ALT or the -CoB files of a scheme, give the other three with them.';

const shapesOf = (factors: readonly Circuit[]): string =>
  factors.map(({ inputs, outputs }) => `${outputs.length}×${inputs}`).join(', ');

function dimensionsFor([u, v, w]: readonly Circuit[]): Dimensions | undefined {
  const agree = u.outputs.length === w.inputs && v.outputs.length === w.inputs;
  return agree ? dimensionsOf(u.inputs, v.inputs, w.outputs.length) : undefined;
}

/** Each side's two circuits in the order in which they run. */
const inTurn = (cores: readonly Circuit[], bases: readonly Circuit[]): Circuit[][] =>
  cores.map((core, side) => (side < 2 ? [bases[side], core] : [core, bases[side]]));

/**
 * A CoB is a change of basis, and is counted apart, only if it is square. One that passes on more values
 * than its matrix has entries can do any share of the work, and in a recursion it costs more than n² log n.
 */
function joinHalves(factors: readonly Circuit[], { notes }: Conventions): Scheme {
  const halves = [factors.slice(0, 3), factors.slice(3)];
  for (const [cores, bases] of [halves, halves.toReversed()]) {
    const pairs = inTurn(cores, bases);
    if (pairs.some(([first, second]) => first.outputs.length !== second.inputs)) continue;
    const whole = pairs.map(([first, second]) => compose(first, second));
    const dimensions = dimensionsFor(whole);
    if (!dimensions) continue;

    const entries = [whole[0].inputs, whole[1].inputs, whole[2].outputs.length];
    const isSquare = bases.map(({ inputs, outputs }) => inputs === outputs.length);
    const [u, v, w] = cores.map((core, side) => (isSquare[side] ? core : whole[side]));
    const conversions = bases.map((basis, side) => (isSquare[side] ? basis : identityCircuit(entries[side])));
    bases.forEach((basis, side) => {
      if (isSquare[side]) return;
      notes.push(
        `The CoB of ${'LRP'[side]} has ${pairs[side][1].inputs} values for ${entries[side]} entries, so it is no change of basis. Its additions count with those of the ALT: ${additionsOf(basis)} + ${additionsOf(cores[side])}.`,
      );
    });
    return assembleSettled({ dimensions, u, v, w }, isSquare.includes(true) ? conversions : undefined);
  }
  return fail(
    'scheme',
    `The factors are ${shapesOf(factors)}, which do not fit together. Give L, R and P of -ALT, and then those of -CoB, where L and R are ALT·CoB and P is CoB·ALT.`,
  );
}

export function joinFactors(factors: readonly Circuit[], conventions: Conventions): Scheme {
  if (factors.length === 6) return joinHalves(factors, conventions);
  if (factors.length !== 3) {
    const [all, which] = factors.length < 3 ? [3, 'L, R and P'] : [6, 'L, R and P of -ALT and of -CoB'];
    fail('scheme', `This is ${factors.length} of the ${all} factors of a scheme. Give the files ${which} together.`);
  }
  const [u, v, w] = factors;
  const dimensions =
    dimensionsFor(factors) ??
    fail(
      'scheme',
      `The factors are ${shapesOf(factors)}, and an m×k×n scheme of rank r has r×mk, r×kn, mn×r. Give L, R and P of one matrix product, in that order. ${IF_HALF}`,
    );
  const sides = { dimensions, u, v, w };
  return factors.some(({ fresh }) => fresh.length) ? assemble(sides) : assembleSettled(sides);
}

function readFactor(source: Source, conventions: Conventions): Circuit[] {
  const lines = toLines(source);
  if (!lines.some(({ text }) => text)) fail('scheme', 'It is empty. Check that the file was saved whole.');
  if (lines.some(({ text }) => isSparseHeader(text)))
    return readSparse(skipLines(lines, conventions, ({ text }) => isProse(text)));
  const statements = readStatements(lines, conventions);
  if (!isFactorProgram(statements))
    fail('scheme', 'It is neither .sms nor .slp. Only those come in several files; give any other form alone.');
  return [readFactorProgram(statements)];
}

export function readFactors(sources: readonly Source[], conventions: Conventions): Scheme {
  const { length } = sources;
  if (length !== 3 && length !== 6)
    fail('option', `${length} sources are given. Give one, or three: L, R and P, or those of -ALT and then of -CoB.`);
  const factors = sources.flatMap((source, k) => {
    const letter = 'LRP'[k % 3];
    const notes: string[] = [];
    try {
      const found = readFactor(source, { ...conventions, notes });
      conventions.notes.push(...notes.map((note) => `In ${letter}${length > 3 ? `, file ${k + 1}` : ''}: ${note}`));
      return found;
    } catch (error) {
      if (!(error instanceof Rank23Error)) throw error;
      return fail(error.code, `In ${letter}, file ${k + 1} of ${length}: ${error.message}`);
    }
  });
  return joinFactors(factors, conventions);
}
