import type { Step, Term } from './program.js';

/** Collects the steps of a formula. Equal terms get one name, so a shared subexpression is computed once. */
export class Builder {
  readonly steps: Step[] = [];
  readonly #names = new Map<string, string>();
  readonly #prefix: string;

  constructor(prefix: string = 'x') {
    this.#prefix = prefix;
  }

  /** A name or constant that stands for `value`. */
  readonly bind = (value: Term): Term => {
    if (typeof value !== 'object') return value;
    const key = JSON.stringify(value);
    if (!this.#names.has(key)) {
      const name = this.#prefix + this.steps.length;
      this.#names.set(key, name);
      this.steps.push({ name, value });
    }
    return this.#names.get(key)!;
  };
}
