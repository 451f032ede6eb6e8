// The gradient in a node, as it goes from one stage to the one before.
//
// Within a stage, a gradient travels with the condition under which it counts. Between stages that condition is a node
// too, so that what nothing reads contributes exactly zero, even where its own derivative is infinite or it has no value.
import { ENTRIES } from '../data/layouts.js';
import { pack } from '../data/packing.js';
import { operation, stopped } from '../expression/build.js';
import { entrywise } from '../expression/entrywise.js';
import { isOk, worstOf } from '../expression/flags.js';
import { isStaged, type Lower, type Node, type Signature } from '../expression/node.js';
import { invalidWhereMissing, withoutFlags } from '../expression/validity.js';
import { postOrder } from '../graph.js';
import type { Value } from '../ir/instructions.js';
import { isInstruction, operandsOf } from '../ir/operands.js';
import { and, ifElse, isZero, or, sumOf, times } from '../ir/terms.js';
import { backpropagate } from './reverse.js';
import { derivativesNode } from './variables.js';

export interface Cotangent {
  readonly gradient: Node;
  /** For each entry, a number that is not 0 where some path from the scalar reaches it. */
  readonly reached: Node;
}

/** What a stage computes, and the gradient in it. With none, it is the scalar itself. */
export type Seeded = readonly [value: Node, cotangent?: Cotangent];

/** The cotangent that a linear map, such as a gather or a sum, makes of some others. */
export const mapCotangents = (all: readonly Cotangent[], map: (nodes: Node[]) => Node): Cotangent => ({
  gradient: map(all.map(({ gradient }) => gradient)),
  reached: map(all.map(({ reached }) => reached)),
});

export const totalOf = (nodes: readonly Node[]): Node => entrywise('gradient', nodes, sumOf);

/** The scalar whose derivatives are those of a value, weighted by the gradient in it. It is invalid where either counts and has no value. */
export function weighted([value, cotangent]: Seeded): Node {
  if (!cotangent) return invalidWhereMissing(value);
  const lower: Lower = ([entries, weights, reached]) => [
    sumOf(entries.map((entry, k) => ifElse(isZero(reached[k]), 0, times(weights[k], entry)))),
  ];
  const flags: Signature['flags'] = ([, , reached], { flags: [ofValue, ofWeights] }) => ({
    present: true,
    valid: and(isOk(ofWeights), or(reached.map(isZero).reduce(and), isOk(ofValue))),
  });
  return operation('gradient', 'scalar', [value, cotangent.gradient, stopped(cotangent.reached)], lower, {
    type: 'f32',
    flags,
  });
}

/**
 * The flags of the derivatives of the scalar itself. A sum in it that is invalid counts only if they depend on its value.
 * So the gradient of an energy does not wait for the energy, and a term with no value spoils only what it reads.
 */
const flagsOfRoot =
  (variables: readonly Node[]): Signature['flags'] =>
  ([, ...marks], { builder, flags: [ofScalar, ...ofMarks] }, derivatives) => {
    const used = new Set(postOrder<Value>(derivatives, (value) => (isInstruction(value) ? operandsOf(value) : [])));
    const counted = ofMarks.filter((_, k) => isStaged(variables[k]) && marks[k].some((entry) => used.has(entry)));
    return { present: true, valid: isOk(worstOf(builder, [ofScalar, ...counted])) };
  };

/** The cotangent of each of some marks in a scalar. */
export function cotangentsOf(scalar: Node, marks: readonly Node[], isRoot: boolean): Cotangent[] {
  const lower: Lower = ([[value], ...marked], { builder, roundoff }) => {
    const adjoints = backpropagate(builder, value, marked.flat(), roundoff);
    const each = marked.flat().map((entry) => adjoints.take([entry]));
    return [
      ...each.map((nests) => sumOf(nests.map(({ condition, gradients }) => ifElse(condition, gradients[0], 0)))),
      ...each.map((nests) => sumOf(nests.map(({ condition }) => ifElse(condition, 1, 0)))),
    ];
  };
  const all = derivativesNode(
    'scalar',
    scalar,
    marks,
    lower,
    isRoot ? flagsOfRoot(marks.map(({ operands }) => operands[0])) : undefined,
  );
  const { offsets, size } = pack(
    marks.map(({ shape }) => ENTRIES[shape]),
    1,
  );
  return marks.map(({ shape }, k) => {
    const from = (first: number): Node =>
      operation('gradient', shape, [all], ([entries]) => entries.slice(first, first + ENTRIES[shape]));
    return { gradient: from(offsets[k]), reached: withoutFlags(from(size + offsets[k])) };
  });
}
