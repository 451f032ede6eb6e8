// Where two values of a decomposition tie, their two vectors may turn freely in their plane. This pass finds the
// steps at which that freedom ends: those that are the same for any such turn, though an operand is not, as the
// entries of U·f(S)·Vᵀ are. Whatever follows them cannot matter to the limit at the tie, so that limit need not
// look past them, and a gradient grows in proportion to its formula.
//
// It is a test of polynomial identity. The program is run modulo a large prime on arbitrary numbers, with the
// vectors as they are and then turned. Sums, products and selects are exact there, and any other operation is an
// arbitrary function of its operands. So results that agree do so for all inputs, but for a chance near 2⁻⁶¹.
//
// With a different f for each value, U·f(S)·Vᵀ jumps at a tie, unless they happen to agree there. A later
// decomposition of it is taken not to undo that jump. It is known by not depending on the signs of the vectors.
import { range } from '../../integers.js';
import type { Atom, SimpleStep, Term } from '../../paper/program.js';
import { ROUTINES, type Frame, type Pair } from '../../ir/composite.js';

export const PAIRS: readonly Pair[] = [
  [0, 1],
  [0, 2],
  [1, 2],
];

const PRIME = 2n ** 61n - 1n;
const reduced = (x: bigint): bigint => ((x % PRIME) + PRIME) % PRIME;

/** The cosine and sine 3/5 and 4/5. No multiple of their angle is a whole turn, so this turn stands for all. */
const FIFTH = -(PRIME - 1n) / 5n;
const [COSINE, SINE] = [3n * FIFTH, 4n * FIFTH];

/** A value with the vectors as they are, with the two turned, and with one of them reversed. */
type Trials = readonly bigint[];

const inEachTrial = (make: (trial: number) => bigint): Trials => range(3).map((trial) => reduced(make(trial)));

const isFree = ([plain, turned]: Trials): boolean => plain !== turned;

class Residues {
  /** The steps that are followed. Any other is an arbitrary number. */
  readonly followed = new Map<Atom, Trials>();
  readonly #terms = new WeakMap<object, Trials>();
  readonly #drawn = new Map<string, bigint>();
  #state = 0x2545f4914f6cdd1n;

  /** An arbitrary number, the same for the same key. */
  draw(key: string): bigint {
    if (!this.#drawn.has(key)) this.#drawn.set(key, (this.#state = reduced(this.#state ** 3n + 1n)));
    return this.#drawn.get(key)!;
  }

  of(term: Term): Trials {
    if (typeof term === 'string') return this.followed.get(term) ?? inEachTrial(() => this.draw(term));
    if (typeof term === 'number')
      return inEachTrial(() => (Number.isInteger(term) ? BigInt(term) : this.draw(`${term}`)));
    if (!this.#terms.has(term)) {
      const [operator, ...given] = term;
      const operands = given.map((operand) => this.of(operand));
      const inTrial = (trial: number): bigint[] => operands.map((operand) => operand[trial]);
      this.#terms.set(
        term,
        inEachTrial((trial) => this.#apply(operator, inTrial(trial))),
      );
    }
    return this.#terms.get(term)!;
  }

  #apply(operator: string, operands: readonly bigint[]): bigint {
    const [x, y, z] = operands;
    switch (operator) {
      case '+':
        return operands.reduce((total, next) => total + next);
      case 'minus':
        return x - y;
      case '-':
        return -x;
      case '*':
        return x * y;
      case '/':
        return x * this.draw(`1/${y}`);
      case 'select':
        return x + z * (y - x);
      default:
        return this.draw(`${operator} ${operands}`);
    }
  }
}

function tiedResults(residues: Residues, count: number, { values, vectors }: Frame, [i, j]: Pair): Trials[] {
  const plain = range(count).map((k) => residues.draw(`result ${k === values + j ? values + i : k}`));
  const [turned, reversed] = [[...plain], [...plain]];
  for (const row of vectors.flatMap((first) => [first, first + 3, first + 6])) {
    const [x, y] = [plain[row + i], plain[row + j]];
    [turned[row + i], turned[row + j], reversed[row + i]] = [COSINE * x + SINE * y, COSINE * y - SINE * x, -x];
  }
  return range(count).map((k) => inEachTrial((trial) => [plain, turned, reversed][trial][k]));
}

export interface Freedom {
  /** The steps at which it ends. */
  readonly settled: Atom[];
  /** The routines that have a free operand. */
  readonly unsettled: Atom[];
}

/** The freedom of one pair. `steps` begins with the decomposition. */
export function freedomOf([first, ...steps]: readonly SimpleStep[], pair: Pair, roundoff: number): Freedom {
  const residues = new Residues();
  const { followed } = residues;
  const { results: count, frame } = ROUTINES.get(first.value[0])!;
  /** For each routine that is followed: its results, and whether it has a free operand. */
  const routines = new Map<Atom, [Trials[], boolean]>([
    [first.name, [tiedResults(residues, count, frame!, pair), false]],
  ]);
  const settled: Atom[] = [];
  function enter(name: Atom, trials: Trials, hasFreeOperand: boolean): void {
    if (hasFreeOperand && !isFree(trials)) settled.push(name);
    else followed.set(name, trials);
  }

  for (const { name, value } of steps) {
    const [operator, ...operands] = value;
    if (operator === 'part' && routines.has(operands[0])) {
      const [results, hasFreeOperand] = routines.get(operands[0])!;
      enter(name, results[operands[1] as number], hasFreeOperand);
    } else if (operands.some((operand) => followed.has(operand))) {
      const free = operands.filter((operand) => followed.has(operand) && isFree(followed.get(operand)!));
      const routine = ROUTINES.get(operator);
      if (!routine) enter(name, residues.of(value), free.length > 0);
      else if (!routine.frame)
        routines.set(name, [routine.expand(operands, roundoff).map((term) => residues.of(term)), free.length > 0]);
      else if (free.map((operand) => residues.of(operand)).every(([plain, , reversed]) => plain === reversed))
        settled.push(...free);
      else followed.set(name, residues.of(value));
    }
  }
  return { settled, unsettled: [...routines].filter(([, [, hasFreeOperand]]) => hasFreeOperand).map(([name]) => name) };
}
