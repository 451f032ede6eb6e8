// The intermediate representation (IR). A program computes one element: it is a list of instructions on scalars, in
// static single assignment form. It holds no WGSL and knows no buffer.
//
// Each kind of instruction is declared once, over the type `X` of its operands. With `Value` for `X` it is part of a
// program. With `Term` it is a tree that the builder has yet to turn into instructions.
import type { Operation } from './operations.js';
import type { ReducerName } from './reducers.js';
import type { NumberType, ValueType } from './types.js';

/** One of the table of operations. `operandType` is that of its numbers, which a comparison's result does not show. */
export interface Apply<X> {
  readonly tag: 'apply';
  readonly operation: Operation;
  readonly operands: readonly X[];
  readonly operandType?: NumberType;
}

/** A composite operation, which has several results. */
export interface Call<X> {
  readonly tag: 'call';
  readonly composite: Composite;
  readonly operands: readonly X[];
  readonly operandType?: NumberType;
}

/** The stored numbers of an input, as results: those of the current element, or of the one at `index`. */
export interface Load<X> {
  readonly tag: 'load';
  readonly input: number;
  readonly index?: X;
}

/** One result of a call, a load, a fold or a loop. */
export interface Result<X> {
  readonly tag: 'result';
  readonly of: X;
  readonly position: number;
}

/** The counter of a loop, from `from` up to `to`. Its `height` is above that of every loop in its body. */
export interface Counter<X> {
  readonly tag: 'counter';
  readonly height: number;
  readonly from: X;
  readonly to: X;
}

/**
 * The reduction of `value` over the iterations of a loop. An extreme can also yield the iteration that gave it, or what
 * `payload` was in that iteration.
 */
export interface Reduce<X> {
  readonly tag: 'reduce';
  readonly reducer: ReducerName;
  readonly yields: 'value' | 'index' | 'payload';
  readonly counter: X;
  readonly value: X;
  readonly valueType: ValueType;
  readonly payload?: X;
}

/** A value that a fold carries, as it is at the start of an iteration. */
export interface State<X> {
  readonly tag: 'state';
  readonly counter: X;
  readonly slot: number;
}

/** A loop with a state. Its results are the last states. It ends early once the state at position `guard` is 0. */
export interface Fold<X> {
  readonly tag: 'fold';
  readonly counter: X;
  readonly states: readonly X[];
  readonly initial: readonly X[];
  readonly next: readonly X[];
  readonly guard?: number;
}

/** The condition that a loop which `values` depend on was cut short. The pass `nestLoops` writes it out. */
export interface Overran<X> {
  readonly tag: 'overran';
  readonly values: readonly X[];
}

/**
 * The one instruction with an effect. If `counts` holds, it adds `amounts` to the numbers at `positions` of element
 * `target` of the stage's result `sum`, and unless `isValid` holds, it makes that element invalid. It gives the u32 0.
 * `serial` keeps it apart from an equal one, and `repeatedFor` keeps it inside the loops that must repeat it.
 */
export interface AtomicAdd<X> {
  readonly tag: 'atomicAdd';
  readonly serial: number;
  readonly sum: number;
  readonly positions: readonly number[];
  readonly amountType: NumberType;
  readonly target: X;
  readonly counts: X;
  readonly isValid: X;
  readonly amounts: readonly X[];
  readonly repeatedFor: readonly X[];
}

/**
 * What the pass `nestLoops` makes of counters, reductions and folds. The arguments of `body` are the counter, the
 * state and then `captured`, and its outputs are the next state. The results are the last counter and the last state.
 */
export interface Loop<X> {
  readonly tag: 'loop';
  readonly from: X;
  readonly to: X;
  readonly initial: readonly X[];
  readonly captured: readonly X[];
  readonly body: Program;
  /** As for a fold. */
  readonly guard?: number;
}

/** An argument of a loop's body. */
export interface Argument {
  readonly tag: 'argument';
  readonly position: number;
}

/** `type` is that of its value. A term has none while it is made of constants alone, and nor has what has results. */
export type Definition<X> = { readonly type?: ValueType } & (
  | Apply<X>
  | Call<X>
  | Load<X>
  | Result<X>
  | Counter<X>
  | Reduce<X>
  | State<X>
  | Fold<X>
  | Overran<X>
  | AtomicAdd<X>
  | Loop<X>
  | Argument
);

interface InProgram {
  /** Its place in the list of the builder that made it. */
  readonly id: number;
  /** The counters of the loops that it is inside. */
  readonly loops: readonly Instruction[];
  /** The name of the function that it comes from, for a comment in the shader. */
  readonly source?: string;
  readonly type?: ValueType;
}

export type Instruction = InProgram &
  (
    | Apply<Value>
    | Call<Value>
    | Load<Value>
    | Result<Value>
    | Counter<Value>
    | Reduce<Value>
    | State<Value>
    | Fold<Value>
    | Overran<Value>
    | AtomicAdd<Value>
    | Loop<Value>
    | Argument
  );

export type InstructionOf<Tag extends Instruction['tag']> = Extract<Instruction, { tag: Tag }>;

/** A number takes the type of its use. */
export type Constant = number | boolean;

export type Value = Instruction | Constant;

export type Term =
  | Value
  | ({ readonly type?: ValueType } & (
      | Apply<Term>
      | Call<Term>
      | Load<Term>
      | Result<Term>
      | Counter<Term>
      | Reduce<Term>
      | State<Term>
      | Fold<Term>
      | Overran<Term>
      | AtomicAdd<Term>
      | Loop<Term>
      | Argument
    ));

export interface Program {
  readonly instructions: readonly Instruction[];
  readonly outputs: readonly Value[];
  readonly outputTypes: readonly ValueType[];
}

/**
 * An operation with several results, such as a matrix product or an SVD. It stays whole while that helps: a gradient
 * uses its rule and not the derivative of its approximations, and the GPU gives a product the context's algorithm.
 */
export interface Composite {
  readonly name: CompositeName;
  readonly results: number;
  /** The type of a result, if it is not that of the operands. */
  resultType?(position: number, operandType?: NumberType): ValueType | undefined;
  /** The results as simpler terms. `roundoff` is 2⁻²⁴ for f32 and 2⁻⁵³ for f64. */
  expand(operands: readonly Value[], roundoff: number): Term[];
}

export type CompositeName =
  | 'product'
  | 'complexProduct'
  | 'determinant'
  | 'inverse'
  | 'solve'
  | 'svd'
  | 'nonNegativeSvd'
  | 'polar'
  | 'eigen'
  | 'power'
  | 'magnitude'
  | 'kink'
  | 'slopeAtKink'
  | 'variable'
  | 'tieCutoff'
  | 'tieLimit';
