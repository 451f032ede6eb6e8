// Turns terms into steps of one operation each. Folding and sharing run on every step as it arrives,
// because what is built next asks which entries are known. Every other pass replays a program through
// a new builder, so it folds and shares again.
import { fail } from '../errors.js';
import { fold } from './simplify.js';
import { wrap } from './operations.js';
import { isNegated, type Atom, type NumberType, type SimpleStep, type Term } from '../paper/program.js';

/** Past this, a shader takes minutes to compile. */
export const MAX_INSTRUCTIONS = 50_000;

const COMMUTATIVE = ['+', '*', 'and', 'or'];

export class Builder {
  readonly steps: SimpleStep[] = [];
  readonly #byName = new Map<Atom, SimpleStep>();
  readonly #byValue = new Map<string, Atom>();
  /** A term may be part of many others, and is walked once. */
  readonly #bound = new WeakMap<object, Atom>();

  /** The name or constant that stands for `term`. */
  bind(term: Term, kind: NumberType): Atom {
    if (typeof term !== 'object') return typeof term === 'number' ? wrap(term, kind) : term;
    let atom = this.#bound.get(term);
    if (atom !== undefined) return atom;
    const [operator, ...operands] = term;
    if (operator === '+') {
      atom = this.bind(operands[0], kind);
      for (const next of operands.slice(1)) {
        const [sign, operand] = isNegated(next) ? ['minus', next[1]] : ['+', next];
        atom = this.#append([sign, atom, this.bind(operand, kind)], kind);
      }
    } else atom = this.#append([operator, ...operands.map((operand) => this.bind(operand, kind))], kind);
    this.#bound.set(term, atom);
    return atom;
  }

  #append(value: SimpleStep['value'], kind: NumberType): Atom {
    const folded = fold({ value, kind }, (atom) => this.#byName.get(atom)?.value);
    if (folded !== undefined) return this.bind(folded, kind);
    const [operator, ...operands] = value;
    const key = `${kind} ${operator} ${COMMUTATIVE.includes(operator) ? operands.toSorted() : operands}`;
    const shared = this.#byValue.get(key);
    if (shared) return shared;
    if (this.steps.length === MAX_INSTRUCTIONS) {
      fail(
        'limit',
        `The formula has over ${MAX_INSTRUCTIONS} scalar operations. Split it, or run one round of it many times.`,
      );
    }
    const step: SimpleStep = { name: `x${this.steps.length}`, value, kind };
    this.steps.push(step);
    this.#byName.set(step.name, step);
    this.#byValue.set(key, step.name);
    return step.name;
  }
}
