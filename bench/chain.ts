// The gradient through several steps of a plastic solid, F ← U·clamp(S)·Vᵀ, and how large its program is.
import * as r from 'rank23';

const INPUTS = { F: 'matrix', W: 'matrix' } as const;
type Matrix = r.Expression<'matrix', Float32Array>;

export function plasticSteps(start: Matrix, steps: number): Matrix {
  let F = start;
  for (let step = 0; step < steps; step++) {
    const { U, S, V } = r.svd(r.mul(1.01, F));
    F = r.mul(U, r.diagonal(r.clamp(S, 0.9, 1.1)), r.transpose(V));
  }
  return F;
}

export const chainGradient = (steps: number): r.Formula<typeof INPUTS, Matrix> =>
  r.formula(INPUTS, ({ F, W }) => r.gradient(r.dot(W, plasticSteps(F, steps)), F));

/** The scalar operations of a generated function, with the scheme's 82 for a general product. */
export function operationsOf(source: string): number {
  const counts = [...source.match(/Operations: .*/)![0].matchAll(/(\w+) (\d+)/g)];
  return counts.reduce((total, [, kind, count]) => total + Number(count) * (kind === 'products' ? 82 : 1), 0);
}
