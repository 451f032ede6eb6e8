// A scheme taken apart into its three linear programs: the sums of A's entries, the sums of B's, and the
// sums of the products. No step of them multiplies two entries, so the entries may be whole blocks.
import { fail } from '../errors.js';
import { Builder } from '../ir/builder.js';
import type { Program, Term, Value } from '../ir/instructions.js';
import * as OPS from '../ir/operations.js';
import { apply, negate, resultOf, sumOf } from '../ir/terms.js';
import type { Dimensions, Program as Scheme, Term as SchemeTerm } from '../paper/program.js';
import { eliminateDeadCode } from '../passes/dead-code.js';

export interface Sides {
  readonly dimensions: Dimensions;
  readonly rank: number;
  /** Each reads one input, which holds its entries. */
  readonly left: Program;
  readonly right: Program;
  readonly result: Program;
}

type Side = 'left' | 'right' | 'result';

const entry = (k: number): Term => resultOf({ tag: 'load', input: 0 }, k, 'f32');

function termOf(operator: string, operands: readonly Value[]): Term {
  if (operator === '+') return sumOf(operands);
  return operator === '-' ? negate(operands[0]) : apply(operator === '*' ? OPS.multiply : OPS.divide, ...operands);
}

const isLinear = (operator: string, sides: readonly (Side | undefined)[]): boolean =>
  operator === '*' || operator === '/'
    ? new Set(sides).size === 2 && sides.includes(undefined) && !(operator === '/' && sides[1])
    : new Set(sides).size === 1;

export function sidesOf(program: Scheme, dimensions: Dimensions): Sides {
  const [m, k] = dimensions;
  const builders = { left: new Builder(), right: new Builder(), result: new Builder() };
  const factors: Record<'left' | 'right', Value[]> = { left: [], right: [] };
  /** A value, and the program that has it. A constant belongs to none. */
  type Placed = readonly [value: Value, side?: Side];
  const make = (side: Side, term: Term): Placed => [builders[side].build(term), side];
  const values = new Map<string, Placed>(
    program.inputs.map((name, at) => [name, at < m * k ? make('left', entry(at)) : make('right', entry(at - m * k))]),
  );

  function visit(term: SchemeTerm): Placed {
    if (typeof term !== 'object') return typeof term === 'number' ? [term] : values.get(term)!;
    const [operator, ...given] = term;
    const operands = given.map(visit);
    const sides = operands.map(([, side]) => side);
    const side = sides.find(Boolean);
    const step = termOf(
      operator,
      operands.map(([value]) => value),
    );
    if (!side) return [builders.result.build(step)];
    if (operator === '*' && sides.includes('left') && sides.includes('right')) {
      for (const [value, from] of operands) factors[from === 'left' ? 'left' : 'right'].push(value);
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

  const finish = (side: Side, outputs: Value[]): Program =>
    eliminateDeadCode({ instructions: builders[side].instructions, outputs, outputTypes: outputs.map(() => 'f32') });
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
