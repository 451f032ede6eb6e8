// The last pass over a program with loops. It gives each loop a program of its own: the steps that depend on its
// counter and that its results need. Closing steps with one counter share a loop, unless one needs another's result.
// Every loop then has the one form that the back ends know, a counter and a state.
//
// The loops of an element also share an allowance of turns. A loop that would overdraw it is not entered, so a corrupt
// bound cannot hang a device. That, and a loop that the driver ends early, make all the element's results invalid.
//
// A body has no branch, and nor may the helpers that it calls. SwiftShader's time to compile a loop doubles with each
// one, and a few dozen lose the device.
import { fail } from '../errors.js';
import { postOrder } from '../graph.js';
import { lessThan, isZero, ifElse } from '../math/algebra.js';
import { Builder } from '../ir/builder.js';
import { extremesOf, improves, invalidOf, isClosing, Loops, MAX_ITERATIONS, NO_INDEX } from '../ir/loops.js';
import type { Atom, Body, NumberType, SimpleProgram, SimpleStep, Term } from '../paper/program.js';
import { prune } from './dead-code.js';

/** The name under which a body reads its counter, its state and what it takes from outside, in that order. */
export const OUTER = 'outer';

/** A variable of a loop. The body knows it by its key. */
interface Variable {
  readonly key: string;
  readonly kind: NumberType | 'bool';
  readonly first: Term;
  next(body: Level): Term;
}

/** The variables that a closing step needs. Its result is the last, or for a fold all of them. */
function variablesOf({ name, value: [operator, turn, ...operands], kind }: SimpleStep, loops: Loops): Variable[] {
  const [value] = operands;
  if (operator === 'fold') {
    return operands.flatMap((state, k): Variable[] =>
      k % 3
        ? []
        : [
            {
              key: `${state}`,
              kind: loops.stepOf(state)!.kind,
              first: operands[k + 1],
              next: ({ own }) => own(operands[k + 2]),
            },
          ],
    );
  }
  if (operator === 'sum') return [{ key: name, kind, first: 0, next: ({ own }) => ['+', own(name), own(value)] }];
  if (operator === 'every')
    return [{ key: name, kind: 'bool', first: 1, next: ({ own }) => ['and', own(name), own(value)] }];
  const isLeast = operator.includes('min');
  const key = `${isLeast} ${kind} ${value}`;
  const keeping =
    (kept: string, found: Atom): Variable['next'] =>
    ({ builder, own }) =>
      ifElse(builder.bind(improves(isLeast, own(value), own(key), kind), kind), own(found), own(kept));
  const best: Variable = { key, kind, first: extremesOf(kind)[Number(isLeast)], next: keeping(key, value) };
  if (!operator.startsWith('arg')) return [best];
  const [from, to] = loops.boundsOf(turn);
  return [
    best,
    { key: name, kind: 'u32', first: ifElse(lessThan(from, to), from, NO_INDEX), next: keeping(name, turn) },
  ];
}

/** Which steps stand in which loop. */
class Scopes {
  readonly loops: Loops;
  readonly #positions: Map<Atom, number>;
  readonly #needs = new Map<Atom, Atom[]>();

  constructor(steps: readonly SimpleStep[]) {
    this.loops = new Loops(steps);
    this.#positions = new Map(steps.map(({ name }, k) => [name, k]));
  }

  closes(atom: Atom): boolean {
    return isClosing(this.loops.stepOf(atom)!.value[0]);
  }

  /** The steps that must come before a step, at its own level or further out. */
  needs(atom: Atom): Atom[] {
    if (!this.#needs.has(atom)) {
      const [operator, ...operands] = this.loops.stepOf(atom)!.value;
      const all = isClosing(operator)
        ? [...this.loops.boundsOf(operands[0]), ...this.split(operands.slice(1), operands[0]).outside]
        : ['turn', 'state'].includes(operator)
          ? []
          : operands;
      this.#needs.set(
        atom,
        all.filter((operand) => this.#positions.has(operand)),
      );
    }
    return this.#needs.get(atom)!;
  }

  /** The steps that `results` need within the loop of `turn`, in their order, and those that they take from outside. */
  split(results: readonly Atom[], turn?: Atom): { inside: Atom[]; outside: Atom[] } {
    const isInside = (atom: Atom): boolean => turn === undefined || this.loops.isInside(atom, turn);
    const all = postOrder(
      results.filter((atom) => this.#positions.has(atom)),
      (atom) => (isInside(atom) ? this.needs(atom) : []),
    ).toSorted((x, y) => this.#positions.get(x)! - this.#positions.get(y)!);
    return { inside: all.filter(isInside), outside: all.filter((atom) => !isInside(atom)) };
  }

  /** The steps of one level in an order that works, with the closing steps of each loop as one item. */
  schedule(inside: readonly Atom[]): Atom[][] {
    /** How many loops, one after another, lead up to a step. */
    const depths = new Map<Atom, number>();
    const items = new Map<string, Atom[]>();
    const itemOf = new Map<Atom, Atom[]>();
    for (const atom of inside) {
      const [operator, turn] = this.loops.stepOf(atom)!.value;
      const depth = Math.max(0, ...this.needs(atom).map((need) => depths.get(need) ?? 0)) + Number(this.closes(atom));
      depths.set(atom, depth);
      const key = this.closes(atom) && operator !== 'fold' ? `${turn} ${depth}` : `${atom}`;
      if (!items.has(key)) items.set(key, []);
      items.get(key)!.push(atom);
      itemOf.set(atom, items.get(key)!);
    }
    return postOrder([...items.values()], (item) =>
      item.flatMap((atom) => this.needs(atom)).flatMap((need) => (itemOf.has(need) ? [itemOf.get(need)!] : [])),
    );
  }
}

/** The program of one loop, or of the element itself, as it is built. */
class Level {
  readonly builder = new Builder();
  readonly names = new Map<Atom, Atom>();
  /** One more than the turns that are left, or 0 once a loop has fallen short. */
  allowance: Atom = MAX_ITERATIONS + 1;
  /** The turns that its loops are known to take. */
  turns = 0;
  readonly #scopes: Scopes;
  readonly #bodies = new Map<Atom, Body>();
  readonly #results = new Map<Atom, Atom[]>();
  readonly #isBody: boolean;

  constructor(scopes: Scopes, isBody: boolean) {
    this.#scopes = scopes;
    this.#isBody = isBody;
  }

  readonly own = (atom: Atom): Atom => this.names.get(atom) ?? atom;

  add(inside: readonly Atom[]): void {
    for (const item of this.#scopes.schedule(inside)) {
      const steps = item.map((atom) => this.#scopes.loops.stepOf(atom)!);
      const [{ name, kind, value }] = steps;
      const [operator, ...operands] = value;
      if (this.names.has(name)) continue;
      if (operator === 'turn' || operator === 'state') {
        fail(
          'shape',
          "A loop's counter or state is used outside that loop, or in a sum across the batch. Use it only within the function that is given it.",
        );
      }
      if (isClosing(operator)) this.#addLoop(steps);
      else {
        const result = operator === 'part' ? this.#results.get(operands[0])?.[operands[1] as number] : undefined;
        const straight = this.#isBody && operator === 'rarely' ? 'select' : operator;
        this.names.set(name, result ?? this.builder.bind([straight, ...operands.map(this.own)], kind));
      }
    }
  }

  #addLoop(closing: readonly SimpleStep[]): void {
    const scopes = this.#scopes;
    const bind = (term: Term): Atom => this.builder.bind(term, 'u32');
    const renamed = (term: Term): Term =>
      typeof term === 'object' ? [term[0], ...term.slice(1).map(renamed)] : this.own(term);
    const turn = closing[0].value[1];
    const wanted = closing.map((step) => variablesOf(step, scopes.loops));
    const variables = [...new Map(wanted.flat().map((variable) => [variable.key, variable])).values()];
    const { inside, outside } = scopes.split(
      closing.flatMap(({ value }) => value.slice(2)),
      turn,
    );
    const hasLoops = inside.some((atom) => scopes.closes(atom));
    const keys = [turn, ...variables.map(({ key }) => key), ...(hasLoops ? ['allowance'] : [])];

    const body = new Level(scopes, true);
    [...keys, ...outside].forEach((key, k) =>
      body.names.set(key, body.builder.bind(['part', ['read', OUTER], k], 'u32')),
    );
    body.allowance = body.own('allowance');
    body.add(inside);
    const nexts = variables.map(({ kind, next }) => body.builder.bind(next(body), kind === 'bool' ? 'u32' : kind));

    const [from, to] = scopes.loops.boundsOf(turn).map(this.own);
    const count = bind(from === 0 ? to : ifElse(lessThan(from, to), ['minus', to, from], 0));
    if (typeof count === 'number') this.turns += count * (1 + body.turns);
    const fits = lessThan(count, this.allowance);
    const [end, left] = [ifElse(fits, to, from), ifElse(fits, ['minus', this.allowance, count], 0)].map(bind);
    const firsts = variables.map(({ first, kind }) =>
      this.builder.bind(renamed(first), kind === 'bool' ? 'u32' : kind),
    );
    // Its number keeps two loops apart, since the builder does not see their bodies. As floats, all constants stay as they are.
    const operands = [this.#bodies.size, end, from, ...firsts, ...(hasLoops ? [left] : []), ...outside.map(this.own)];
    const loop = this.builder.bind(['loop', ...operands], 'f32');
    this.#bodies.set(loop, {
      kinds: [...variables.map(({ kind }) => kind), ...(hasLoops ? (['u32'] as const) : [])],
      program: body.finish([...nexts, ...(hasLoops ? [body.allowance] : [])]),
    });

    const last = (key: Atom): Atom => bind(['part', loop, keys.indexOf(key)]);
    this.allowance = bind(ifElse(lessThan(last(turn), end), 0, hasLoops ? last('allowance') : left));
    closing.forEach(({ name, value: [operator] }, k) => {
      if (operator === 'fold')
        this.#results.set(
          name,
          wanted[k].map(({ key }) => last(key)),
        );
      else this.names.set(name, last(wanted[k].at(-1)!.key));
    });
  }

  finish(outputs: readonly Atom[], inputs: readonly string[] = []): SimpleProgram {
    const steps = this.builder.steps.map((step) => ({ ...step, body: this.#bodies.get(step.name) }));
    return { ...prune({ inputs, steps, outputs }), inputs };
  }
}

/** The first output is the condition that the element has a value. `kinds` are those of the others. */
export function nestLoops({ inputs, steps, outputs }: SimpleProgram, kinds: readonly NumberType[]): SimpleProgram {
  const scopes = new Scopes(steps);
  const level = new Level(scopes, false);
  level.add(scopes.split(outputs).inside);
  if (level.turns > MAX_ITERATIONS) {
    fail(
      'limit',
      `The loops of one element take ${level.turns} turns, and the limit is ${MAX_ITERATIONS}. Sum across a batch instead, or split the range over several jobs.`,
    );
  }
  const { builder, own } = level;
  const isShort = builder.bind(isZero(level.allowance), 'u32');
  const [present, ...results] = outputs.map(own);
  return level.finish(
    [
      builder.bind(['or', present, isShort], 'u32'),
      ...results.map((atom, k) => builder.bind(ifElse(isShort, invalidOf(kinds[k]), atom), kinds[k])),
    ],
    inputs,
  );
}
