// A scheme taken apart into its three linear programs: the sums of A's entries, the sums of B's, and the
// sums of the products. No step of them multiplies two entries, so the entries may be whole blocks.
import { fail } from '../errors.js';
import { Builder } from '../ir/builder.js';
import type { Atom, Dimensions, Program, SimpleProgram, Term } from '../paper/program.js';
import { prune } from '../passes/dead-code.js';

export interface Sides {
  readonly dimensions: Dimensions;
  readonly rank: number;
  /** Each reads the one input 'entries'. */
  readonly left: SimpleProgram;
  readonly right: SimpleProgram;
  readonly result: SimpleProgram;
}

type Side = 'left' | 'right' | 'result';

const entry = (k: number): Term => ['part', ['read', 'entries'], k];

const isLinear = (operator: string, sides: readonly (Side | undefined)[]): boolean =>
  operator === '*' || operator === '/'
    ? new Set(sides).size === 2 && sides.includes(undefined) && !(operator === '/' && sides[1])
    : new Set(sides).size === 1;

export function sidesOf(program: Program, dimensions: Dimensions): Sides {
  const [m, k] = dimensions;
  const builders = { left: new Builder(), right: new Builder(), result: new Builder() };
  const factors: Record<'left' | 'right', Atom[]> = { left: [], right: [] };
  /** A value, and the program that has it. A constant belongs to none. */
  type Value = readonly [atom: Atom, side?: Side];
  const make = (side: Side, term: Term): Value => [builders[side].bind(term, 'f32'), side];
  const values = new Map<string, Value>(
    program.inputs.map((name, at) => [name, at < m * k ? make('left', entry(at)) : make('right', entry(at - m * k))]),
  );

  function visit(term: Term): Value {
    if (typeof term !== 'object') return typeof term === 'number' ? [term] : values.get(term)!;
    const [operator, ...given] = term;
    const operands = given.map(visit);
    const sides = operands.map(([, side]) => side);
    const side = sides.find(Boolean);
    const step: Term = [operator, ...operands.map(([atom]) => atom)];
    if (!side) return [builders.result.bind(step, 'f32')];
    if (operator === '*' && sides.includes('left') && sides.includes('right')) {
      for (const [atom, own] of operands) factors[own as 'left' | 'right'].push(atom);
      return make('result', entry(factors.left.length - 1));
    }
    if (
      !isLinear(
        operator,
        sides.filter((_, at) => operator !== '+' || operands[at][0] !== 0),
      )
    ) {
      fail(
        'scheme',
        'The scheme relies on its entries being numbers, so it cannot run on blocks. Pass it through reduceScheme first.',
      );
    }
    return make(side, step);
  }
  for (const { name, value } of program.steps) values.set(name, visit(value));

  const finish = (side: Side, outputs: Atom[]): SimpleProgram =>
    prune({ inputs: ['entries'], steps: builders[side].steps, outputs });
  return {
    dimensions,
    rank: factors.left.length,
    left: finish('left', factors.left),
    right: finish('right', factors.right),
    result: finish(
      'result',
      program.outputs.map((name) => values.get(name)![0]),
    ),
  };
}

/** The product of 1×1 matrices. As a level, it only packs the operands for the base kernel. */
export const TRIVIAL: Sides = /* @__PURE__ */ sidesOf(
  { inputs: ['a', 'b'], steps: [{ name: 'c', value: ['*', 'a', 'b'] }], outputs: ['c'] },
  [1, 1, 1],
);
