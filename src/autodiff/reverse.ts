// Reverse-mode differentiation. One walk backwards adds, for each step that depends on the variables, the
// steps that carry its gradient on to its operands. A gradient travels with the condition under which it
// counts, which a select narrows. It is zeroed by that condition only where it meets another, and never
// multiplied by zero, so an infinite or NaN derivative on a side that is not taken goes nowhere.
//
// A gradient enters a sum as it is, once for each turn, and an extreme only at the turn that gave it. Where it comes
// out of the loop again, to a step that does not depend on the counter, it is summed over the turns.
import { fail } from '../errors.js';
import { and, ifElse } from '../math/algebra.js';
import type { Builder } from '../ir/builder.js';
import { backThrough, derivativeOf } from './rules.js';
import { Holds } from './ties/cutoffs.js';
import { atEveryTurn, loopsOf, summed } from '../ir/loops.js';
import { noiseOf } from './ties/noise.js';
import { sum, times, type Atom, type SimpleStep, type Term } from '../paper/program.js';
import { partsOf, ROUTINES, type Backward, type Frame, type NearTie, type Pair } from '../ir/composite.js';

/** The counters of the loops that a gradient has entered, from the outside in. */
type Turns = readonly Atom[];

/** The gradients in several steps at each of those turns, which count only where `condition` holds. */
export interface Flow {
  readonly turns: Turns;
  readonly condition: Atom;
  readonly values: Atom[];
}

const carries = (operator: string): boolean =>
  ['part', 'sum', 'minimum', 'maximum', 'fold'].includes(operator) ||
  ROUTINES.has(operator) ||
  Boolean(derivativeOf(operator).partials ?? derivativeOf(operator).takesSecond);

/** The gradients that have reached each step. */
class Arrivals {
  readonly #builder: Builder;
  /** For each step, or part of one: by the loops entered, the sum of its gradients under each condition. */
  readonly #sums = new Map<Atom, Map<string, Map<Atom, Atom>>>();

  constructor(builder: Builder) {
    this.#builder = builder;
  }

  send(to: Atom, value: Term, condition: Term, turns: Turns): void {
    const byTurns = this.#sums.get(to) ?? new Map<string, Map<Atom, Atom>>();
    const [sums, key] = [byTurns.get(`${turns}`) ?? new Map<Atom, Atom>(), this.#bind(condition)];
    this.#sums.set(to, byTurns.set(`${turns}`, sums.set(key, this.#bind(sum(sums.get(key) ?? 0, value)))));
  }

  /** The gradients in some results of one step: a flow for each nest of loops that the step is inside. */
  collect(atoms: readonly Atom[]): Flow[] {
    const builder = this.#builder;
    const flows: Flow[] = [];
    for (let nests = this.#nestsOf(atoms); nests.length; nests = this.#nestsOf(atoms)) {
      const flow = this.#take(atoms, nests[0]);
      const { turns, condition, values } = flow;
      const turn = turns.at(-1);
      if (condition === 0) continue;
      if (turn === undefined || atoms.some((atom) => loopsOf(builder).isInside(atom, turn))) {
        flows.push(flow);
        continue;
      }
      const ever: Term = ['not', atEveryTurn(builder, turn, this.#bind(['not', condition]))];
      const varies = loopsOf(builder).isInside(condition, turn);
      values.forEach((value, k) =>
        this.send(
          atoms[k],
          summed(turn, varies ? this.#bind(ifElse(condition, value, 0)) : value),
          ever,
          turns.slice(0, -1),
        ),
      );
    }
    return flows;
  }

  /** The deepest come first, since they may add to the others. */
  #nestsOf(atoms: readonly Atom[]): Turns[] {
    return atoms
      .flatMap((atom) => [...(this.#sums.get(atom)?.keys() ?? [])])
      .map((key) => (key ? key.split(',') : []))
      .toSorted((x, y) => y.length - x.length);
  }

  /** Removes what has arrived within these loops, and gives it under one condition. */
  #take(atoms: readonly Atom[], turns: Turns): Flow {
    const all = atoms.map((atom) =>
      [...(this.#sums.get(atom)?.get(`${turns}`) ?? [])].filter(([, value]) => value !== 0),
    );
    for (const atom of atoms) this.#sums.get(atom)?.delete(`${turns}`);
    const condition = all.flat().reduce<Atom>((any, [own]) => this.#bind(['or', any, own]), 0);
    const zeroed = ([own, value]: [Atom, Atom]): Term => (own === condition ? value : ifElse(own, value, 0));
    return { turns, condition, values: all.map((flows) => this.#bind(sum(...flows.map(zeroed)))) };
  }

  #bind(term: Term): Atom {
    return this.#builder.bind(term, 'f32');
  }
}

/** The steps that carry a change of `variables` on to `scalar`, in order, but for what lies behind those `held`. */
function stepsBetween(
  { steps }: Builder,
  variables: readonly Atom[],
  scalar: Atom,
  held?: ReadonlySet<Atom>,
): SimpleStep[] {
  const needed = new Set([scalar]);
  const before = steps.toReversed().filter(({ name, value }) => {
    if (!needed.has(name) || held?.has(name) || !carries(value[0])) return false;
    for (const operand of value.slice(1)) needed.add(operand);
    return true;
  });
  const varying = new Set(variables);
  return before.toReversed().filter(({ name, value }) => {
    const varies = !varying.has(name) && value.slice(1).some((operand) => varying.has(operand));
    if (varies) varying.add(name);
    return varies;
  });
}

/**
 * Carries the gradient of `scalar` back to `variables`, and gives the function that collects it in some of them.
 * Only the walk for the limit at a tie has `held`, the steps that it takes as constants.
 */
export function flowBack(
  builder: Builder,
  scalar: Atom,
  variables: readonly Atom[],
  roundoff: number,
  held?: ReadonlySet<Atom>,
): (atoms: readonly Atom[]) => Flow[] {
  const bind = (term: Term): Atom => builder.bind(term, 'f32');
  const steps = stepsBetween(builder, variables, scalar, held);
  const varying = new Set([...variables, ...steps.map(({ name }) => name)]);
  const holds = held ? undefined : new Holds(builder, steps, roundoff);

  function nearTie(step: Atom, { values, vectors }: Frame, results: Atom[], term: Term, pair: Pair): NearTie {
    const [top, stops] = [bind(term), holds!.heldFor(step, pair)];
    const tied = pair.map((k) => results[values + k]);
    const entries = vectors.flatMap((first) => results.slice(first, first + 9));
    return {
      slopes: differentiate(builder, top, tied, roundoff, stops),
      noise: noiseOf(builder, top, stepsBetween(builder, results, top, stops), entries, roundoff),
    };
  }

  const arrivals = new Arrivals(builder);
  arrivals.send(scalar, 1, 1, []);
  for (const {
    name,
    value: [operator, ...operands],
  } of steps.toReversed()) {
    // A part's gradient waits for its routine, which comes earlier.
    if (operator === 'part') continue;
    const routine = ROUTINES.get(operator);
    const count = routine?.results ?? (operator === 'fold' && (operands.length - 1) / 3);
    const results = count ? partsOf(name, count).map(bind) : [name];
    for (const { turns, condition, values: arrived } of arrivals.collect(results)) {
      const values = arrived.map((value, k) => holds?.mark(results[k], value) ?? value);
      const send = (k: number, value: Term, counts: Term = 1, within: Turns = turns): void => {
        if (varying.has(operands[k])) arrivals.send(operands[k], value, and(condition, counts), within);
      };
      const [[value], [x, y, z]] = [values, operands];
      const { partials, takesSecond } = derivativeOf(operator);
      if (takesSecond) {
        const second = takesSecond(x, y, z);
        send(0, value, ['not', second]);
        send(1, value, second);
      } else if (partials) partials(name, x, y).forEach((partial, k) => send(k, times(value, partial)));
      else if (routine) {
        const near: Backward['nearTie'] = holds && ((term, pair) => nearTie(name, routine.frame!, results, term, pair));
        backThrough(routine, {
          operands,
          results,
          roundoff,
          gradients: values,
          nearTie: near,
          cancels: holds?.hasFreeOperand(name),
        }).forEach((gradient, k) => send(k, gradient));
      } else if (operator === 'fold') {
        fail(
          'shape',
          'gradient cannot go back through a fold, which keeps no earlier state. Use sum, write the turns out, or take the gradient inside the fold.',
        );
      } else {
        const gaveIt =
          operator === 'sum' ? 1 : builder.bind(['==', x, bind([`arg${operator.slice(0, 3)}`, x, y])], 'u32');
        send(1, value, gaveIt, [...turns, x]);
      }
    }
  }
  return (atoms) => arrivals.collect(atoms);
}

/** The gradient of `scalar` in each of `variables`, which are distinct steps of the builder. */
export function differentiate(
  builder: Builder,
  scalar: Atom,
  variables: readonly Atom[],
  roundoff: number,
  held?: ReadonlySet<Atom>,
): Atom[] {
  const collect = flowBack(builder, scalar, variables, roundoff, held);
  return variables.map((variable) =>
    builder.bind(sum(...collect([variable]).map(({ condition, values }) => ifElse(condition, values[0], 0))), 'f32'),
  );
}
