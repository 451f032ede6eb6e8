// An expression is a tree whose nodes each know how to add themselves to a program. The compiler
// knows no operation by name, so an app ships only the operations that it imports.
import { show } from '../check.js';
import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import { fail } from '../errors.js';
import type { Term } from '../program/program.js';
import type { Arithmetic } from '../wgsl/arithmetic.js';
import type { View } from '../wgsl/view.js';

/** A formula with one matrix, vector or scalar for each element. Every batch is one. */
export interface Expression<S extends Shape = Shape, T extends NumberArray = NumberArray> {
  readonly shape: S;
  /** For the type checker only: what it is computed in. */
  readonly numbers?: T;
}

/** What the compiler offers a node. */
export interface Scope {
  readonly arithmetic: Arithmetic;
  /** The entries of another node, row by row. Known zeros are the constant 0. */
  entries(node: Node): Term[];
  bind(term: Term): Term;
  /** The entries of each element of a view, or of the element that `indices` names. */
  load(view: View, indices?: View): Term[];
  /** A number that is read again each time the job is encoded. */
  uniform(read: () => number): Term;
  /** A general matrix product, by the context's algorithm and guard. */
  product(a: Term[], b: Term[]): Term[];
  /** Adds a WGSL function to the shader, once. */
  define(source: string): void;
}

export interface Node<S extends Shape = Shape> extends Expression<S, never> {
  lower(scope: Scope): Term[];
  /** Batches have one. */
  readonly view?: View;
}

/** An argument as a node, checked for callers without types. */
export function toNode(name: string, value: unknown, ...shapes: Shape[]): Node {
  const node = value as Node | undefined;
  if (!node?.lower)
    fail('type', `${name} is ${show(value)}. Pass an expression, or a batch from upload, allocate or wrap.`);
  if (shapes.length && !shapes.includes(node.shape)) {
    fail('shape', `${name} is a ${node.shape}. Pass a ${shapes.join(' or a ')}.`);
  }
  return node;
}

/** The view behind an argument that must be a batch. */
export function toView(name: string, value: unknown, ...shapes: Shape[]): View {
  return toNode(name, value, ...shapes).view ?? fail('type', `${name} is a formula. Pass a batch.`);
}

/** The view behind a batch of indices or counts. */
export function toIndexView(name: string, value: unknown): View {
  const view = toView(name, value, 'scalar');
  if (view.element.name !== 'u32') fail('type', `${name} is ${view.element.name}. Pass a batch of u32.`);
  return view;
}
