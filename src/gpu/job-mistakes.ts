// What TypeScript says of a wrong call of `prepare`, in the way of expression/mistakes.ts. Each check gives a message,
// or `never` if it finds nothing.
import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import type { Expression } from '../expression/expression.js';
import type { Remedy, Shown } from '../expression/mistakes.js';
import type { NumbersIn, TypeNameOf } from '../expression/numbers.js';
import type { Task } from '../kernels/task.js';

type Or<First, Second> = [First] extends [never] ? Second : First;

/** An output as the expression that it takes, or `never` if it is none. */
type Taken<Out> = Out extends Expression & { readonly buffer: GPUBuffer }
  ? Out
  : Out extends { readonly scattered: infer S extends Shape; readonly numbers?: infer T extends NumberArray }
    ? Expression<S, T>
    : never;

type WrongOut<Out, Name extends string> = Out extends unknown
  ? [Taken<Out>] extends [never]
    ? `${Name} is no batch (${Out extends Expression ? 'a formula' : Shown<Out>}). Pass one from allocate, upload or wrap.`
    : never
  : never;

type Mismatch<
  X,
  Out,
  Name extends string,
> = `The expression (${Shown<X>}) does not fit ${Name} (${Shown<Taken<Out>>}).`;

type WrongShape<X, Out, Name extends string> = (
  X extends Expression ? X['shape'] : 'scalar'
) extends Taken<Out>['shape']
  ? never
  : `${Mismatch<X, Out, Name>} Choose a layout of that shape.`;

type WrongType<X, Out> = [NumbersIn<X>] extends [NumbersIn<Taken<Out>>]
  ? never
  : `${Mismatch<X, Out, 'out'>} ${Remedy<X, `Change the type of out, or convert with ${TypeNameOf<NumbersIn<Taken<Out>>>}(x).`>}`;

type WrongTask<
  T extends NumberArray,
  Out,
> = `The task gives ${TypeNameOf<T>} matrices or transforms, and out is (${Shown<Out>}). Pass such a batch, and no options.`;

type WrongList<X, Out> = Out extends readonly (infer Each)[]
  ? Or<
      X extends Expression
        ? never
        : `The array holds something that is no expression (${Shown<X>}). Pass only expressions.`,
      WrongOut<Each, 'An output'>
    >
  : 'An array of expressions needs an array of outputs.';

type WrongRecord<R, Out> = Out extends Expression | readonly unknown[]
  ? 'The first argument is a record. Pass one of its fields, or a record of outputs.'
  : {
      [Name in keyof Out & string]: Name extends keyof R
        ? Or<WrongOut<Out[Name], `out.${Name}`>, WrongShape<R[Name], Out[Name], `out.${Name}`>>
        : `The record has no expression named ${Name}.`;
    }[keyof Out & string];

type WrongWork<Work, Out> = [Work] extends [Expression | number]
  ? Or<WrongOut<Out, 'out'>, Or<WrongShape<Work, Out, 'out'>, WrongType<Work, Out>>>
  : Work extends Task<infer T>
    ? WrongTask<T, Out>
    : Work extends readonly (infer X)[]
      ? WrongList<X, Out>
      : Shown<Work> extends 'record'
        ? WrongRecord<Work, Out>
        : `The first argument is no expression (${Shown<Work>}). Pass one, or call a formula with its inputs.`;

type WrongOptions<Options> = Options extends { readonly count: infer Count }
  ? Count extends Expression<'scalar', Uint32Array>
    ? never
    : `count is (${Shown<Count>}). Pass a batch of one u32 scalar.`
  : never;

export type WrongJob<Work, Out, Options> = Or<
  WrongWork<Work, Out>,
  Or<WrongOptions<Options>, 'Pass expressions, outputs of their shapes and types, and no option but count.'>
>;
