import { crossesElements, gradientAcrossStages } from '../autodiff/stages.js';
import { derivativesWithinElement } from '../autodiff/variables.js';
import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import { collides } from '../data/overlap.js';
import { isView } from '../data/stored.js';
import { fail } from '../errors.js';
import { toNode } from '../expression/arguments.js';
import { stopped } from '../expression/build.js';
import type { Expression } from '../expression/expression.js';
import { isBuiltFrom, sourcesOf } from '../expression/graph.js';
import type { LoadNode, Node } from '../expression/node.js';
import { postOrder } from '../graph.js';

const wholeOf = (batch: LoadNode): LoadNode => (batch.whole ? wholeOf(batch.whole) : batch);

/** A part is another variable than its batch, so terms in the one would be missing from the gradient by the other. */
function checkNoParts(name: string, output: Node, x: Node): void {
  if (x.tag !== 'load') return;
  const sharesBytes = (node: Node): boolean =>
    node !== x &&
    node.tag === 'load' &&
    wholeOf(node) === wholeOf(x) &&
    isView(node.source) &&
    isView(x.source) &&
    collides(node.source, x.source, false);
  if (postOrder([output], (node) => (node.tag === 'stopGradient' ? [] : sourcesOf(node))).some(sharesBytes)) {
    fail(
      'overlap',
      `The ${output.shape} of ${name} also reads bytes of x through a part, which is another variable. Take them from x itself, with a function such as entry, translation or gather, or wrap that batch in stopGradient.`,
    );
  }
}

function toVariable(name: string, output: Node, x: unknown, shapes?: readonly Shape[]): Node {
  const variable = toNode(`Operand 2 of ${name}`, x, shapes);
  if (variable.type && variable.type !== 'f32')
    fail('type', `${name} has no meaning for ${variable.type} numbers. Give it f32 data.`);
  checkNoParts(name, output, variable);
  if (!isBuiltFrom(output, variable)) {
    fail(
      'shape',
      `The ${output.shape} of ${name} is not built from x. Keep x in a variable, and use that same one for both.`,
    );
  }
  return variable;
}

/**
 * The derivative of a scalar by each entry of `x`, which may be any batch, parameter or expression that the
 * scalar is built from. That of a sum across the batch goes back through gathers too. The result can be
 * differentiated again.
 * @param scalar The expression to differentiate.
 * @param x The variable: the same object that the scalar was built from.
 * @returns An expression with the shape of `x`.
 * @throws `shape` if a scalar with a value for each element reaches `x` only through a gather or a reduction. It also
 * throws if the scalar is not built from `x`, or passes through a `fold`.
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
  const ofTotal = output.scheduler && gradientAcrossStages(output, variable);
  return (ofTotal ?? derivativesWithinElement(variable.shape, output, variable)) as never;
}

/**
 * The matrix whose row i is the gradient of entry i of `v` by `x`.
 * @param v The vector to differentiate.
 * @param x The variable, which is a vector.
 * @returns A matrix.
 * @throws `shape` unless both are vectors, and whatever `gradient` throws.
 * @example
 * const hessian = jacobian(gradient(energy, x), x);
 */
export function jacobian(
  v: Expression<'vector', Float32Array>,
  x: Expression<'vector', Float32Array>,
): Expression<'matrix', Float32Array> {
  const output = toNode('Operand 1 of jacobian', v, ['vector'], { scalar: 'gradient', matrix: 'column(M, k)' });
  const variable = toVariable('jacobian', output, x, ['vector']);
  if (crossesElements(output, variable)) {
    fail(
      'shape',
      'jacobian cannot go back through a gather or a sum across the batch, which many elements share. Use that gather or sum itself as x.',
    );
  }
  return derivativesWithinElement('matrix', output, variable) as never;
}

/**
 * Its operand, which every gradient takes as a constant.
 * @param value Any expression.
 * @returns An expression with the same values.
 * @throws `type` if the operand is no expression.
 * @example
 * const g = gradient(energy, X);
 * const hessianTimesG = gradient(sum(dot(g, stopGradient(g))), X);
 */
export function stopGradient<S extends Shape, T extends NumberArray>(value: Expression<S, T>): Expression<S, T> {
  const operand = toNode('The operand of stopGradient', value);
  return stopped(operand) as never;
}
