// What TypeScript says of a wrong call. Where no overload fits, it reports only the last, which is seldom the one that
// was meant. So the last overload of a function fits no call: it infers the arguments, and asks in their place for a
// string that names them and the remedy. A function with few overloads has that one twice, since TypeScript 5 prints
// all of up to three.
import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import type { Expression } from './expression.js';
import type { IsMixed, IsUnion, NumbersIn, TypeNameOf } from './numbers.js';

/** `Message` in place of a value, which is inferred as `X`. */
export type Instead<X, Message> = [X] extends [never] ? X : Message;

/**
 * The parameters of such an overload, for the arguments `A`. Where nothing is known of those, as to `Parameters` or
 * for a callback, they are `Usual`: those of an ordinary overload. The first branch is only there to infer `A`.
 */
export type Explaining<A extends unknown[], Usual extends unknown[], Message, Arity extends unknown[] = Usual> = [
  A,
] extends [never]
  ? A
  : [unknown] extends [A[number]]
    ? Usual
    : { [K in keyof Arity]: Message };

type EachIsMixed<X> = X extends unknown ? IsMixed<X> : never;
type EachHasManyShapes<X> = X extends Expression ? IsUnion<X['shape']> : never;
type ShapeName<S extends Shape> = true extends IsUnion<S> ? 'expression' : S;

/** An argument as a message shows it. */
export type Shown<X> = X extends Expression
  ? [NumbersIn<X>] extends [never]
    ? ShapeName<X['shape']>
    : IsMixed<X> extends true
      ? `${ShapeName<X['shape']>} of unknown type`
      : `${TypeNameOf<NumbersIn<X>>} ${ShapeName<X['shape']>}`
  : X extends number
    ? 'number'
    : X extends string
      ? 'string'
      : X extends undefined | null | boolean
        ? `${X}`
        : X extends void
          ? 'nothing'
          : X extends (...given: never[]) => unknown
            ? 'function'
            : X extends ArrayLike<unknown>
              ? 'array'
              : X extends PromiseLike<unknown>
                ? 'promise'
                : X extends { readonly task: string }
                  ? 'task'
                  : X extends { readonly scattered: Shape }
                    ? 'scatter'
                    : 'record';

/** Of a union, the members that are no operands, if it has any. */
type Worst<X> = [X] extends [Expression | number] ? X : Exclude<X, Expression | number>;

type List<A extends unknown[]> = A extends [infer Only]
  ? Shown<Worst<Only>>
  : A extends [infer First, ...infer Rest]
    ? `${Shown<Worst<First>>}, ${List<Rest>}`
    : A extends [...infer Rest, infer Last]
      ? `${List<Rest>}, ${Shown<Worst<Last>>}`
      : `...${Shown<Worst<A[number]>>}`;

/** What to do about the operands `X`. If each has one shape, and all one type among `N`, it is `Otherwise`. */
export type Remedy<X, Otherwise extends string, N extends NumberArray = NumberArray> =
  true extends EachHasManyShapes<X>
    ? 'Name its shape, as in Expression<S, T>, or write its layout as const.'
    : true extends EachIsMixed<X>
      ? 'Name its type, as in Expression<S, Float32Array>.'
      : [NumbersIn<X>] extends [N]
        ? IsMixed<X> extends true
          ? 'Give them one type, with f32(x), i32(x) or u32(x).'
          : Otherwise
        : 'Convert integers with f32(x).';

/** `Explaining` for a function on numbers among `N`, with the `Rule` for its shapes. The operands `Alike` share one type. */
export type WrongOperands<
  A extends unknown[],
  Usual extends unknown[],
  Rule extends string,
  N extends NumberArray = NumberArray,
  Alike = A[number],
> = Explaining<
  A,
  Usual,
  `Given (${List<A>}). ${[A[number]] extends [Expression | number] ? Remedy<Alike, Rule, N> : 'Pass numbers, batches or expressions such as vector(x, y, z).'}`
>;
