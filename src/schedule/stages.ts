// Compiles each stage, and hands it to a back end. A stage reads the staged nodes in it from where earlier ones left them.
import type { Format } from '../data/elements.js';
import type { Stored } from '../data/stored.js';
import { compile, type Compiled } from '../expression/compile.js';
import type { Input } from '../expression/inputs.js';
import { mixedTypes } from '../expression/lower.js';
import type { Node, StagedNode } from '../expression/node.js';
import type { Backend } from '../expression/scheduler.js';
import { formatFor } from './formats.js';
import { LiveCount } from './live-count.js';

export class Stages {
  readonly backend: Backend;
  readonly #liveCount: LiveCount;
  readonly #places = new Map<StagedNode, Stored>();

  constructor(backend: Backend, liveCount: LiveCount) {
    this.backend = backend;
    this.#liveCount = liveCount;
  }

  /** Notes where a node has been computed. */
  place(node: StagedNode, stored: Stored): void {
    this.#places.set(node, stored);
  }

  masked(nodes: readonly Node[]): readonly Node[] {
    return this.#liveCount.applyMasks(nodes);
  }

  /** A staged node that the stage does not need has no place, and nothing reads its stand-in. */
  compile(nodes: readonly Node[], formats: readonly Format[]): Compiled {
    const masked = this.masked(nodes);
    const stage = compile(
      formats.map((format, k) => ({ ...format, node: masked[k] })),
      this.backend.target,
    );
    const placed = (input: Input): Input => {
      if (input.tag !== 'staged') return input;
      const { source: node, type, gathered, reach } = input;
      const source = this.#places.get(node) ?? { ...formatFor(node.shape, type), count: node.count };
      if (source.element.numberType !== type) mixedTypes(source.element.numberType, type);
      return { tag: 'stored', source, gathered, reach };
    };
    return { ...stage, inputs: stage.inputs.map(placed) };
  }

  compute(nodes: readonly Node[], outs: readonly Stored[], liveCount?: Stored): void {
    this.backend.compute(this.compile(nodes, outs), outs, liveCount);
  }

  /** Computes `count` elements of each node into new scratch memory. */
  store(nodes: readonly Node[], count: number, formats: readonly Format[], liveCount?: Stored): Stored[] {
    const outs = this.backend.allocate(count, formats);
    this.compute(nodes, outs, liveCount);
    return outs;
  }
}
