// Compiles each stage, and hands it to a back end. A stage reads the staged nodes in it from where earlier ones left them.
import { memoized } from '../cache.js';
import type { Format } from '../data/elements.js';
import type { Stored } from '../data/stored.js';
import type { View } from '../data/view.js';
import { compile, usedInputsOf, type Compiled, type Output } from '../expression/compile.js';
import { rewrite } from '../expression/graph.js';
import { whereLive } from '../expression/indexing.js';
import type { Input, StagedInput } from '../expression/inputs.js';
import { isStaged, type Node, type StagedNode } from '../expression/node.js';
import type { Backend, Flagged } from '../expression/scheduler.js';
import type { NumberType } from '../ir/types.js';
import type { Target } from '../passes/pass.js';
import { formatFor } from './formats.js';
import { CountOption } from './live-count.js';
import { LOOP_SUPPORT } from './loop-support.js';

export const asScratch = (nodes: readonly Node[], formats: readonly Format[]): Output[] =>
  formats.map((format, k) => ({ ...format, node: nodes[k], isScratch: true }));

/** Computes and places those of some staged nodes that have no place yet. */
type ComputeStaged = (stages: Stages, reads: readonly StagedInput[]) => void;

export const stagedReadsOf = (stage: Compiled): StagedInput[] =>
  usedInputsOf(stage).filter((input) => input.tag === 'staged');

export class Stages {
  readonly backend: Backend;
  readonly option: CountOption;
  /** A node with no type is computed once for each type that it is used in. */
  readonly #placesOf = memoized<StagedNode, Map<NumberType, Flagged>>(() => new Map());

  readonly #computeStaged: ComputeStaged;

  constructor(backend: Backend, option: CountOption, computeStaged: ComputeStaged) {
    this.#computeStaged = computeStaged;
    this.backend = backend;
    this.option = option;
  }

  /** Notes where a node has been computed. */
  place(node: StagedNode, stored: Flagged): void {
    this.#placesOf(node).set(stored.element.numberType, stored);
  }

  hasPlace({ source, type }: StagedInput): boolean {
    return this.#placesOf(source).has(type);
  }

  /** `nodes`, with the gradient in each element that a live count leaves out set to zero. */
  masked(nodes: readonly Node[]): Node[] {
    const apply = (node: Node): Node =>
      node.tag === 'liveMask' ? whereLive(this.option.liveCountsOf(node.domain), node.operands[0], 0) : node;
    return rewrite(nodes, apply, isStaged);
  }

  /** A stage whose inputs are still the staged nodes that it reads. */
  compileUnplaced(outputs: readonly Output[], target: Target): Compiled {
    const masked = this.masked(outputs.map(({ node }) => node));
    return compile(
      outputs.map((output, k) => ({ ...output, node: masked[k] })),
      target,
      LOOP_SUPPORT,
    );
  }

  /** A staged node that the stage does not need has no place, and nothing reads its stand-in. */
  readonly compile = (outputs: readonly Output[]): Compiled => {
    const stage = this.compileUnplaced(outputs, this.backend.target);
    // A read that folded away when the plan was made may remain in the stage's final form.
    this.#computeStaged(this, stagedReadsOf(stage));
    const placed = (input: Input): Input => {
      if (input.tag !== 'staged') return input;
      const { source: node, type, gathered, reach, isFlags } = input;
      const place = this.#placesOf(node).get(type);
      const standIn = { ...(isFlags ? formatFor('scalar') : formatFor(node.shape, type)), count: node.count };
      return { tag: 'stored', source: (isFlags ? place?.flags : place) ?? standIn, gathered, reach };
    };
    return { ...stage, inputs: stage.inputs.map(placed) };
  };

  /** Computes each node into scratch memory. */
  compute(nodes: readonly Node[], outs: readonly Stored[], liveCounts: readonly View[] = []): void {
    this.backend.compute(this.compile(asScratch(nodes, outs)), outs, liveCounts);
  }

  /** The same into new memory, for `count` elements. */
  store(nodes: readonly Node[], count: number, formats: readonly Format[], liveCounts?: readonly View[]): Stored[] {
    const outs = this.backend.allocate(count, formats);
    this.compute(nodes, outs, liveCounts);
    return outs;
  }
}
