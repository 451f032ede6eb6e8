// Tests of polynomial identity. Terms are evaluated modulo a large prime, at one arbitrary point. Sums, products and
// selects are exact there, and any other operation is an arbitrary function of its operands. So terms whose residues
// agree are equal for all inputs, but for a chance near 2⁻⁶¹.
import type { Definition, Instruction, Term } from '../ir/instructions.js';
import { isInstruction, operandsOf } from '../ir/operands.js';
import { labelOf } from '../ir/print.js';

export const PRIME = 2n ** 61n - 1n;

export const modulo = (x: bigint): bigint => ((x % PRIME) + PRIME) % PRIME;

/** Gives an arbitrary residue for each key, and the same one for the same key. */
export type Draw = (key: string) => bigint;

export function arbitraryResidues(): Draw {
  const drawn = new Map<string, bigint>();
  let state = 0x2545f4914f6cdd1n;
  return (key) => {
    if (!drawn.has(key)) drawn.set(key, (state = modulo(state ** 3n + 1n)));
    return drawn.get(key)!;
  };
}

export class Residues {
  readonly #known = new Map<Term, bigint>();
  readonly #draw: Draw;

  constructor(draw: Draw = arbitraryResidues()) {
    this.#draw = draw;
  }

  set(instruction: Instruction, residue: bigint): void {
    this.#known.set(instruction, residue);
  }

  /** An instruction that has been given no residue is a variable. */
  of(term: Term): bigint {
    if (typeof term !== 'object') {
      const value = Number(term);
      return modulo(
        Number.isInteger(value) ? BigInt(value) : (value < 0 ? -1n : 1n) * this.#draw(`${Math.abs(value)}`),
      );
    }
    if (!this.#known.has(term))
      this.#known.set(term, isInstruction(term) ? this.#draw(`%${term.id}`) : this.evaluate(term));
    return this.#known.get(term)!;
  }

  /** The residue of a definition, from those of its operands. */
  evaluate(definition: Definition<Term>): bigint {
    const operands = operandsOf(definition).map((operand) => this.of(operand));
    const [x, y, z] = operands;
    switch (definition.tag === 'apply' && definition.operation.name) {
      case 'add':
        return modulo(operands.reduce((total, next) => total + next));
      case 'subtract':
        return modulo(x - y);
      case 'negate':
        return modulo(-x);
      case 'multiply':
        return modulo(x * y);
      case 'divide':
        return modulo(x * this.#draw(`1/${y}`));
      case 'select':
      case 'selectInDomain':
        return modulo(x + z * (y - x));
      default:
        return this.#draw(`${labelOf(definition)} ${operands}`);
    }
  }
}
