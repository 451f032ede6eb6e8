import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import { collides } from '../data/overlap.js';
import type { View } from '../data/view.js';
import { fail } from '../errors.js';
import { postOrder } from '../graph.js';
import { derivatives, marked, substitute } from '../autodiff/variables.js';
import { node, toNode, type Expression, type Node } from '../expression/node.js';

const wholeOf = (own: Node): Node => (own.whole ? wholeOf(own.whole) : own);

/** A part is another variable than its batch, so terms in the one would be missing from the gradient by the other. */
function refuseParts(word: string, output: Node, x: Node): void {
  const used = postOrder([output], (own) =>
    own === x || own.stops ? [] : [...own.operands, ...(own.gathers ? [own.gathers] : [])],
  );
  if (
    used.some((own) => own !== x && wholeOf(own) === wholeOf(x) && collides(own.view as View, x.view as View, false))
  ) {
    fail(
      'overlap',
      `The ${output.shape} of ${word} also reads bytes of x through a part, which is another variable. Take them from x itself, with a word such as entry, translation or gather, or wrap that batch in stopGradient.`,
    );
  }
}

function toVariable(word: string, output: Node, x: unknown, shapes?: readonly Shape[]): Node {
  const variable = toNode(`Operand 2 of ${word}`, x, shapes);
  if (variable.kind && variable.kind !== 'f32')
    fail('type', `${word} has no meaning for ${variable.kind} numbers. Give it f32 data.`);
  if (variable.view) refuseParts(word, output, variable);
  return variable;
}

/** For each element, by its own x. */
function derivativesIn(word: string, output: Node, variable: Node, shape: Shape): Node {
  const mark = marked(variable);
  const [rebuilt] = substitute([output], new Map([[variable, mark]]));
  if (rebuilt === output) {
    fail(
      'shape',
      `The ${output.shape} of ${word} is not built from x. Keep x in a variable, and use that same one for both.`,
    );
  }
  return derivatives(shape, rebuilt, [mark]);
}

/**
 * The derivative of a scalar by each entry of `x`, which may be any batch, parameter or expression that the
 * scalar is built from. That of a sum across the batch goes back through gathers too. The result can be
 * differentiated again.
 * @example
 * const stretch = sub(F, polar(F).R);
 * const stress = gradient(mul(mu, dot(stretch, stretch)), F);
 * const forces = mul(-1, gradient(sum(energy), X));
 */
export function gradient<S extends Shape>(
  scalar: Expression<'scalar', Float32Array>,
  x: Expression<S, Float32Array>,
): Expression<S, Float32Array> {
  const hint = 'dot(weights, y) to weigh its entries';
  const output = toNode('Operand 1 of gradient', scalar, ['scalar'], { vector: hint, matrix: hint });
  const variable = toVariable('gradient', output, x);
  return (output.across?.gradient(output, variable) ?? derivativesIn('gradient', output, variable, x.shape)) as never;
}

/**
 * The matrix whose row i is the gradient of entry i of `v` by `x`.
 * @example
 * const hessian = jacobian(gradient(energy, x), x);
 */
export function jacobian(
  v: Expression<'vector', Float32Array>,
  x: Expression<'vector', Float32Array>,
): Expression<'matrix', Float32Array> {
  const output = toNode('Operand 1 of jacobian', v, ['vector'], { scalar: 'gradient', matrix: 'column(M, k)' });
  const variable = toVariable('jacobian', output, x, ['vector']);
  if (output.across?.crosses(output, variable)) {
    fail(
      'shape',
      'jacobian cannot go back through a gather or a sum across the batch, which many elements share. Use that gather or sum itself as x.',
    );
  }
  return derivativesIn('jacobian', output, variable, 'matrix') as never;
}

/**
 * Its operand, which every gradient takes as a constant.
 * @example
 * const g = gradient(energy, X);
 * const hessianTimesG = gradient(sum(dot(g, stopGradient(g))), X);
 */
export function stopGradient<S extends Shape, T extends NumberArray>(value: Expression<S, T>): Expression<S, T> {
  const operand = toNode('The operand of stopGradient', value);
  return {
    ...node('stopGradient', operand.shape, [operand], ([entries]) => entries),
    sealed: true,
    stops: true,
  } as never;
}
