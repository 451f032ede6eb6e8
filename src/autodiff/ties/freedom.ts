// Where two values of a decomposition tie, their two vectors may rotate freely in their plane. This analysis finds the
// instructions at which that freedom ends: those that are the same for any such rotation, though an operand is not, as
// the entries of U·f(S)·Vᵀ are. Whatever follows them cannot matter to the limit at the tie, so that limit need not
// look past them, and a gradient grows in proportion to its formula.
//
// It is a test of polynomial identity, in three trials: with the vectors as they are, rotated, and one reversed.
//
// With a different f for each value, U·f(S)·Vᵀ jumps at a tie, unless they happen to agree there. A later
// decomposition of it is taken not to undo that jump. It is known by not depending on the signs of the vectors.
import { range } from '../../integers.js';
import type { Instruction, InstructionOf, Term, Value } from '../../ir/instructions.js';
import { operandsOf } from '../../ir/operands.js';
import { arbitraryResidues, modulo, PRIME, Residues, type Draw } from '../../math/residues.js';
import type { Pair } from '../backward.js';
import { factorsOf, type Factors } from '../rules.js';

/** The cosine and sine 3/5 and 4/5. No multiple of their angle is a full circle, so this rotation stands for all. */
const FIFTH = -(PRIME - 1n) / 5n;
const [COSINE, SINE] = [3n * FIFTH, 4n * FIFTH];

/** The residue of a value in each trial. */
type Trials = readonly bigint[];

const isFree = ([plain, rotated]: Trials): boolean => plain !== rotated;

function tiedResults(draw: Draw, count: number, { values, vectors }: Factors, [i, j]: Pair): Trials[] {
  const plain = range(count).map((k) => draw(`result ${k === values + j ? values + i : k}`));
  const [rotated, reversed] = [[...plain], [...plain]];
  for (const row of vectors.flatMap((first) => [first, first + 3, first + 6])) {
    const [x, y] = [plain[row + i], plain[row + j]];
    [rotated[row + i], rotated[row + j], reversed[row + i]] = [COSINE * x + SINE * y, COSINE * y - SINE * x, -x];
  }
  return range(count).map((k) => [plain[k], rotated[k], reversed[k]].map(modulo));
}

export interface Freedom {
  /** The instructions at which it ends. */
  readonly settled: Value[];
  /** The calls that have a free operand. */
  readonly unsettled: Value[];
}

/** The freedom of one pair of a decomposition, through the instructions that follow it. */
export function freedomOf(
  decomposition: InstructionOf<'call'>,
  following: readonly Instruction[],
  pair: Pair,
  roundoff: number,
): Freedom {
  const draw = arbitraryResidues();
  const trials = range(3).map(() => new Residues(draw));
  const trialsOf = (term: Term): Trials => trials.map((trial) => trial.of(term));
  /** The instructions that depend on the decomposition and are not settled. Any other is an arbitrary number. */
  const followed = new Set<Value>();
  const tied = tiedResults(draw, decomposition.composite.results, factorsOf(decomposition)!, pair);
  const calls = new Map<Value, { results: Trials[]; hasFreeOperand: boolean }>([
    [decomposition, { results: tied, hasFreeOperand: false }],
  ]);
  const settled: Value[] = [];
  function enter(instruction: Instruction, residues: Trials, hasFreeOperand: boolean): void {
    if (hasFreeOperand && !isFree(residues)) return void settled.push(instruction);
    followed.add(instruction);
    trials.forEach((trial, k) => trial.set(instruction, residues[k]));
  }

  for (const next of following) {
    const source = next.tag === 'result' && calls.get(next.of);
    if (source) enter(next, source.results[next.position], source.hasFreeOperand);
    else if (operandsOf(next).some((operand) => followed.has(operand))) {
      const free = operandsOf(next).filter((operand) => followed.has(operand) && isFree(trialsOf(operand)));
      const evaluated = (): Trials => trials.map((trial) => trial.evaluate(next));
      if (next.tag !== 'call') enter(next, evaluated(), free.length > 0);
      else if (!factorsOf(next)) {
        calls.set(next, {
          results: next.composite.expand(next.operands, roundoff).map(trialsOf),
          hasFreeOperand: free.length > 0,
        });
      } else if (free.map(trialsOf).every(([plain, , reversed]) => plain === reversed)) settled.push(...free);
      else enter(next, evaluated(), false);
    }
  }
  return {
    settled,
    unsettled: [...calls].filter(([, { hasFreeOperand }]) => hasFreeOperand).map(([instruction]) => instruction),
  };
}
