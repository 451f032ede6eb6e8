// The 3×3 product as a WGSL function, by the chosen algorithm and guard.
import { oneOf, show } from '../check.js';
import { fail } from '../errors.js';
import * as OPS from '../ir/operations.js';
import { countOperations, describeOperations } from '../paper/count.js';
import { DIRECT } from '../paper/direct.js';
import { guardBody } from '../paper/guard.js';
import { isNegated, type Program, type Term } from '../paper/program.js';
import { isProven } from '../paper/proven.js';
import { RANK23 } from '../paper/table2.js';
import { entriesOf, matrixOf, type Arithmetic } from './arithmetic.js';
import { atomic, block, spell, type Spelt } from './text.js';

export interface MethodOptions {
  /** `'rank23'` (the default: the paper's Table 2), `'direct'`, or a valid 3×3 scheme from `rank23/schemes`. */
  algorithm?: 'rank23' | 'direct' | Program;
  /** Take the direct product wherever the scheme's result is not accurate. Default `true`. */
  guard?: boolean;
}

/** How products are computed. The program is proven. */
export interface Method {
  readonly program: Program;
  readonly guard: boolean;
}

export function resolveMethod({ algorithm = 'rank23', guard = true }: MethodOptions): Method {
  oneOf('guard', guard, [true, false]);
  if (algorithm === 'rank23') return { program: RANK23, guard };
  if (algorithm === 'direct') return { program: DIRECT, guard: false };
  if (!isProven(algorithm)) {
    fail(
      'option',
      `algorithm is ${show(algorithm)}. Use 'rank23', 'direct', or a 3×3 scheme that verifyScheme finds valid.`,
    );
  }
  const shape = algorithm.dimensions.join('×');
  if (shape !== '3×3×3')
    fail('option', `algorithm is ${shape}. Use a 3×3×3 scheme, or pass it to rank23/large as scheme.`);
  return { program: algorithm, guard };
}

const OF_SCHEMES: Readonly<Record<string, OPS.Operation>> = { '-': OPS.negate, '*': OPS.multiply, '/': OPS.divide };

function spellTerm(term: Term, arithmetic: Arithmetic, rename: (name: string) => string): Spelt {
  if (typeof term !== 'object') return atomic(typeof term === 'string' ? rename(term) : arithmetic.literal(term));
  const spelt = (operand: Term): Spelt => spellTerm(operand, arithmetic, rename);
  const [operator, ...operands] = term;
  if (operator !== '+') return spell(OF_SCHEMES[operator], operands.map(spelt), arithmetic);
  const append = (total: Spelt, next: Term): Spelt =>
    isNegated(next)
      ? spell(OPS.subtract, [total, spelt(next[1])], arithmetic)
      : spell(OPS.add, [total, spelt(next)], arithmetic);
  return operands.slice(1).reduce(append, spelt(operands[0]));
}

function printScheme(name: string, program: Program, arithmetic: Arithmetic): string[] {
  // Names may come from a file. A letter and digits is safe in WGSL; any other name is replaced.
  const names = [...program.inputs, ...program.steps.map((step) => step.name)];
  const safe = new Map(names.map((x, k) => [x, /^(?![fiu]32$|f16$)[A-Za-z]\d{1,6}$/.test(x) ? x : `x_${k}`]));
  const rename = (x: string): string => safe.get(x)!;
  const loads = ['a', 'b'].flatMap(entriesOf).map((entry, k) => `let ${rename(program.inputs[k])} = ${entry};`);
  return declare(name, arithmetic, [
    ...[0, 3, 6, 9, 12, 15].map((k) => loads.slice(k, k + 3).join(' ')),
    '',
    ...program.steps.map((step) => `let ${rename(step.name)} = ${spellTerm(step.value, arithmetic, rename).text};`),
    `return ${matrixOf(arithmetic, program.outputs.map(rename))};`,
  ]);
}

function declare(name: string, { matrix }: Arithmetic, body: string[]): string[] {
  return block(`fn ${name}(a: ${matrix}, b: ${matrix}) -> ${matrix}`, body);
}

/** A comment that says what a product costs, and the source of `fn name(a, b)` with its helpers. */
export function printProduct(
  name: string,
  { program, guard }: Method,
  arithmetic: Arithmetic,
  nameOf: (helper: string) => string = (helper) => `${name}_${helper}`,
): { notes: string[]; source: string[] } {
  if (arithmetic.integer && countOperations(program).divisions) {
    fail('type', `The algorithm has fractions, which ${arithmetic.scalar} cannot hold. Use f32, or an integer scheme.`);
  }
  const notes = [`Each product: ${describeOperations(program)}.`];
  if (program === RANK23) notes.push('The program is Table 2 of Mårtensson, Stankovski Wagner and Stapleton.');
  if (!guard || arithmetic.integer) return { notes, source: printScheme(name, program, arithmetic) };
  notes.push(`Guarded: where it is not accurate, the direct product (${describeOperations(DIRECT)}) is taken.`);
  const [scheme, direct] = [nameOf('scheme'), nameOf('direct')];
  const source = [
    ...printScheme(scheme, program, arithmetic),
    '',
    ...printScheme(direct, DIRECT, arithmetic),
    '',
    ...declare(
      name,
      arithmetic,
      guardBody(scheme, direct, { ...arithmetic, entriesOf, matrixOf: (entries) => matrixOf(arithmetic, entries) }),
    ),
  ];
  return { notes, source };
}
