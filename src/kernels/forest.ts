// The schedule for a hierarchy, worked out on the CPU. A pass is a set of chains, each a run of nodes that one
// invocation multiplies onto an ancestor, one after another.
//
// A shallow forest is cut into heavy paths: each node continues into the child with the most descendants.
// Every node is then read, multiplied and written once, and a path from a root leaves a chain at most log₂ n
// times, which is the number of passes.
//
// A deep one would leave a single invocation a long walk. It gets Sklansky's prefix network, laid along every
// path from a root. Before pass p, a node holds the product of its ancestors back to the last depth that is a
// multiple of 2^p. In pass p, each node whose depth has bit p set is multiplied by the ancestor just above that
// stretch. That ancestor's bit p is clear, so no pass reads what it writes. A depth of d takes a copy and ⌈log₂ d⌉
// passes.
import { show } from '../check.js';
import { fail } from '../errors.js';

export interface Pass {
  /** The chains one after another. */
  readonly nodes: Uint32Array;
  /** Where each begins, followed by the end of the last. Without it, each node is a chain. */
  readonly starts?: Uint32Array;
  /** The node above each chain. In a first pass, the chains begin at roots and have none. */
  readonly ancestors?: Uint32Array;
  /** The nodes hold partial products, and before the first such pass a copy of their local matrices. */
  readonly continues?: boolean;
}

const ROOT = -1;

/** The longest walk for one invocation. */
const SHALLOW = 64;

function readParents(parents: ArrayLike<number>): Int32Array {
  if (!Array.isArray(parents) && !(ArrayBuffer.isView(parents) && 'length' in parents)) {
    fail('type', `parents is ${show(parents)}. Pass an array of indices, with -1 for a root.`);
  }
  return Int32Array.from(parents as ArrayLike<number>, (parent, node) => {
    if (parent === ROOT || parent === 0xffffffff) return ROOT;
    if (Number.isInteger(parent) && parent >= 0 && parent < parents.length) return parent;
    return fail(
      'range',
      `parents[${node}] is ${show(parent)}. Use an index from 0 to ${parents.length - 1}, or -1 for a root.`,
    );
  });
}

function depthsOf(parents: Int32Array): Int32Array {
  const [UNSEEN, ON_PATH] = [-1, -2];
  const depths = new Int32Array(parents.length).fill(UNSEEN);
  const path: number[] = [];
  for (let start = 0; start < parents.length; start++) {
    let node = start;
    for (; node !== ROOT && depths[node] === UNSEEN; node = parents[node]) {
      depths[node] = ON_PATH;
      path.push(node);
    }
    if (node !== ROOT && depths[node] === ON_PATH) {
      fail(
        'range',
        `Node ${node} is its own ancestor, through parents[${node}] = ${parents[node]}. Make one node of that cycle a root, with -1.`,
      );
    }
    for (let depth = node === ROOT ? 0 : depths[node] + 1; path.length; depth++) depths[path.pop()!] = depth;
  }
  return depths;
}

const upTo = (length: number): Uint32Array => new Uint32Array(length).map((_, k) => k);

function prefixNetwork(parents: Int32Array, depths: Int32Array, deepest: number): Pass[] {
  /** For each node, the ancestor just above the stretch that it holds. */
  const above = parents.slice();
  const all = upTo(parents.length);
  const passes: Pass[] = [];
  for (let bit = 1; bit <= deepest; bit *= 2) {
    const nodes = all.filter((node) => depths[node] & bit);
    passes.push({
      nodes,
      ancestors: nodes.map((node) => above[node]),
      continues: true,
    });
    for (const node of nodes) above[node] = above[above[node]];
  }
  return passes;
}

function heavyPaths(parents: Int32Array, depths: Int32Array): Pass[] {
  const downwards = upTo(parents.length).toSorted((x, y) => depths[x] - depths[y]);
  const sizes = new Uint32Array(parents.length).fill(1);
  const heirs = new Int32Array(parents.length).fill(ROOT);
  for (const node of downwards.toReversed()) {
    const parent = parents[node];
    if (parent === ROOT) continue;
    sizes[parent] += sizes[node];
    if (heirs[parent] === ROOT || sizes[node] >= sizes[heirs[parent]]) heirs[parent] = node;
  }
  const passOf = new Uint8Array(parents.length);
  const passes: { nodes: number[]; starts: number[]; ancestors: number[] }[] = [];
  for (const head of downwards) {
    const parent = parents[head];
    if (parent !== ROOT && heirs[parent] === head) continue;
    const k = parent === ROOT ? 0 : passOf[parent] + 1;
    const { nodes, starts, ancestors } = (passes[k] ??= { nodes: [], starts: [0], ancestors: [] });
    for (let node = head; node !== ROOT; node = heirs[node]) {
      passOf[node] = k;
      nodes.push(node);
    }
    starts.push(nodes.length);
    ancestors.push(parent);
  }
  return passes.map(({ nodes, starts, ancestors }, k) => ({
    nodes: Uint32Array.from(nodes),
    starts: Uint32Array.from(starts),
    ancestors: k ? Uint32Array.from(ancestors) : undefined,
  }));
}

export function schedule(given: ArrayLike<number>): Pass[] {
  const parents = readParents(given);
  const depths = depthsOf(parents);
  const deepest = depths.reduce((x, y) => Math.max(x, y), 0);
  return deepest < SHALLOW ? heavyPaths(parents, depths) : prefixNetwork(parents, depths, deepest);
}
