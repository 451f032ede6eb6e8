// How TypeScript follows what an expression is computed in. None of these properties exists at run time.
//
// A constant has no type of number, which is written `never`. It joins an expression of any type, and a variable that
// starts as one must later hold any. So its properties are `any`, and expressions are compared property by property.
// That also keeps a mismatch short: the compiler stops at 'u32' against 'f32', and never compares the arrays' methods.
import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';

interface TypeNames {
  Float32Array: 'f32';
  Int32Array: 'i32';
  Uint32Array: 'u32';
}

export type TypeNameOf<T extends NumberArray> = TypeNames[T[typeof Symbol.toStringTag]];

/** `Required` changes nothing here, but the compiler takes no short cut by type arguments for a type that uses it. */
// oxlint-disable-next-line no-explicit-any -- no other type is assignable both ways
type UnlessConstant<T, Property> = [Required<T>] extends [never] ? any : Property;

/** All carriers are alike, so it constrains nothing. */
interface Carrier<T> {
  readonly carrier?: Carrier<T>;
}

export interface ComputedIn<T extends NumberArray> {
  /** @hidden For the type checker only: what it is computed in. */
  // `TypeNameOf` is written out, since messages would show its name in place of the types.
  readonly computedIn?: UnlessConstant<T, TypeNames[T[typeof Symbol.toStringTag]]>;
  /** @hidden For the type checker only: the array of those numbers. */
  readonly numbers?: NoInfer<UnlessConstant<T, T>>;
  /** @hidden For the type checker only: it infers `T` from this, so that a constant gives `never` and not `any`. */
  readonly carrier?: Carrier<T>;
}

/** The numbers of an expression, or of any in a union of them. Constants and plain numbers add none. */
export type NumbersIn<X> = X extends { readonly carrier?: Carrier<infer T> } ? Extract<T, NumberArray> : never;

/** The numbers of one expression. A constant that is written where any expression fits is inferred to have them all. */
export type OwnNumbers<X> = NumberArray extends NumbersIn<X> ? never : NumbersIn<X>;

export type IsUnion<T, All = T> = T extends unknown ? ([All] extends [T] ? never : true) : never;

/** Whether the expressions `X` have more than one type of number among them. */
export type IsMixed<X> = true extends IsUnion<TypeNameOf<NumbersIn<X>>> ? true : false;

/** Takes a constant or a parameter and nothing else, where `Expression<S, never>` would take any expression. */
export interface Constant<S extends Shape> {
  readonly shape: S;
  readonly computedIn?: undefined;
}
