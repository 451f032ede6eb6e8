// The entries of x may be constants, or equal to each other or to other steps, and so be no variables at all.
// So the scalar is rebuilt over a copy of x that passes through a mark, which folding and sharing cannot see
// through. Marks are written out with the other routines, and the copy then merges with the original.
import { ENTRIES, type Shape } from '../../data/layouts.js';
import { fail } from '../../errors.js';
import { differentiate } from '../../program/differentiate.js';
import { call, type Routine } from '../../program/routine.js';
import { rewrite } from '../graph.js';
import { node, REALS, toNode, type Expression, type Node } from '../node.js';

/** Its first operand tells one mark from another, and its results are the rest. */
const markFor = (shape: Shape): Routine => ({
  name: `marked ${shape}`,
  results: ENTRIES[shape],
  expand: (operands) => operands.slice(1),
  backward: ({ gradients }) => [0, ...gradients],
});

let marks = 0;

/** `root` with `replacement` for `target`. A loop's counter has no gradient, and must stay the one that its loop knows. */
function substitute(root: Node, target: Node, replacement: Node): Node {
  const replace = (rebuilt: Node, original: Node): Node => {
    if (original === target) return replacement;
    if (original.gathers && original.gathers === target.view) {
      fail('shape', 'gradient cannot go back through a gather, which many elements share. Use the gather itself as x.');
    }
    if (rebuilt !== original && original.kind === 'complex')
      fail('type', `gradient cannot pass through a complex ${original.name}. Use real data.`);
    return rebuilt;
  };
  return rewrite([root], replace, (next) => next === target || Boolean(next.loops))[0];
}

/**
 * The derivative of a scalar by each entry of `x`, which may be any batch, parameter or expression that the
 * scalar is built from. The result can be differentiated again.
 * @example
 * const stretch = sub(F, polar(F).R);
 * const stress = gradient(mul(mu, dot(stretch, stretch)), F);
 */
export function gradient<S extends Shape>(
  scalar: Expression<'scalar', Float32Array>,
  x: Expression<S, Float32Array>,
): Expression<S, Float32Array> {
  const hint = 'dot(weights, y) to weigh its entries';
  const output = toNode('Operand 1 of gradient', scalar, ['scalar'], { vector: hint, matrix: hint });
  const variable = toNode('Operand 2 of gradient', x);
  if (variable.kind && variable.kind !== 'f32')
    fail('type', `gradient has no meaning for ${variable.kind} numbers. Give it f32 data.`);
  const id = marks++;
  const marked = node('gradient', variable.shape, [variable], ([entries]) =>
    call(markFor(variable.shape), [id, ...entries]),
  );
  const rebuilt = substitute(output, variable, marked);
  if (rebuilt === output) {
    fail('shape', 'The scalar of gradient is not built from x. Keep x in a variable, and use that same one for both.');
  }
  const lower: Node['lower'] = ([[value], entries], { builder, roundoff }) =>
    differentiate(builder, value, entries, roundoff);
  return node('gradient', x.shape, [rebuilt, marked], lower, { domain: REALS, kind: 'f32' });
}
