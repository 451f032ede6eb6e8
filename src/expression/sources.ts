// Leaves of an expression that are not plain batches.
import { show } from '../check.js';
import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import { fail } from '../errors.js';
import { toIndexView, toView, type Expression, type Node } from './expression.js';
import { formula } from './formula.js';

/** A number that may change between runs of a job. */
export interface Parameter extends Expression<'scalar', never> {
  value: number;
}

/**
 * A scalar that changes with no recompile. A job uses the value that it has when `run` or `encode` is called.
 * @example
 * const dt = parameter(1 / 60);
 * const job = await ctx.prepare(add(x, scale(dt, v)), x);
 * dt.value = 1 / 120;
 */
export function parameter(initial: number): Parameter {
  let current = 0;
  const node: Node<'scalar'> & Parameter = {
    ...formula('scalar', (scope) => [scope.uniform(() => current)]),
    get value(): number {
      return current;
    },
    set value(next: number) {
      current = Number.isFinite(next)
        ? next
        : fail('type', `A parameter was set to ${show(next)}. Use a finite number.`);
    },
  };
  node.value = initial;
  return node;
}

/**
 * Element i is `source[indices[i]]`, where `indices` is a u32 batch of layout `'scalar'`.
 * Where an index is past the end of `source`, the job leaves that element of its output as it was.
 * @example
 * mul(gather(bones, boneOfVertex), normals);
 */
export function gather<S extends Shape, T extends NumberArray>(
  source: Expression<S, T> & { readonly count: number },
  indices: Expression<'scalar', Uint32Array> & { readonly count: number },
): Expression<S, T> {
  const view = toView('The source of gather', source);
  const indexView = toIndexView('The index of gather', indices);
  return formula(source.shape, (scope) => scope.load(view, indexView));
}
