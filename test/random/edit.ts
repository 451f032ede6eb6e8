// Edits of a program's graph. An edited program may be ill typed, so it must be checked again.

const REFERENCES = ['node', 'into', 'index', 'live'];

/** Drops the nodes that nothing uses, and puts the rest in an order in which each follows its operands. */
export function prune(program, redirect = (id) => id) {
  const [nodes, positions] = [[], new Map()];
  const visit = (given) => {
    const id = redirect(given);
    if (!positions.has(id)) {
      const args = program.nodes[id].args.map(visit);
      positions.set(id, nodes.push({ ...program.nodes[id], args }) - 1);
    }
    return positions.get(id);
  };
  const outputs = program.outputs.map((output) => ({
    ...output,
    ...Object.fromEntries(
      REFERENCES.filter((key) => output[key] !== undefined).map((key) => [key, visit(output[key])]),
    ),
  }));
  const count = program.count === undefined ? undefined : visit(program.count);
  return { runner: program.runner, nodes, outputs, count };
}

export const withNode = (program, id, node) => prune({ ...program, nodes: program.nodes.with(id, node) });

/** Makes every user of a node use an earlier one. */
export const bypass = (program, id, earlier) => prune(program, (each) => (each === id ? earlier : each));

/** Gives one operand of a node a new leaf. */
export function withLeafOperand(program, id, position, leaf) {
  const node = program.nodes[id];
  const nodes = [
    ...program.nodes.with(id, { ...node, args: node.args.with(position, program.nodes.length) }),
    { args: [], ...leaf },
  ];
  return prune({ ...program, nodes });
}
