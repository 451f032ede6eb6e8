// Makes a program that differs from another in one detail. A cache whose key misses that detail confuses the two.
import { withLeafOperand, withNode } from './edit.js';
import { FUNCTIONS } from './functions.js';
import { REDUCERS } from './reducers.js';
import { isInteger, isTypeless, range } from './values.js';

function otherLeaf(choices, { shape, type, count = 1 }) {
  const concrete = isTypeless(type) ? 'f32' : type;
  const elements = range(count).map(() => choices.entries(shape, concrete));
  const batch = { op: 'batch', shape, type: concrete, elements };
  return choices.oneOf([
    batch,
    { ...batch, elements: [choices.entries(shape, concrete)] },
    { op: 'parameter', shape, entries: choices.entries(shape, concrete) },
    ...(shape === 'scalar' ? [{ op: 'literal', value: choices.entries(shape, concrete)[0] }] : []),
    ...(shape === 'scalar' && isInteger(type) ? [{ op: 'elementIndex' }, { op: 'array', elements }, batch] : []),
  ]);
}

function otherDetail(choices, { node }) {
  if (node.op === 'literal') return { value: node.value + choices.oneOf([1, -1]) };
  if (node.op === 'parameter') return { entries: node.entries.map((entry) => entry + 1) };
  if (node.op === 'batch' && isInteger(node.type) && choices.chance(0.5))
    return {
      type: node.type === 'u32' ? 'i32' : 'u32',
      elements: node.elements.map((entries) => entries.map((entry) => entry & 7)),
    };
  if (node.elements) return { elements: choices.shuffled(node.elements) };
  if (node.resolution && choices.chance(0.5)) return { resolution: 2 * node.resolution };
  if (node.op === 'indices') return { count: node.count + 1 };
  if (node.targets !== undefined) return { targets: node.targets + 1 };
  if (node.op === 'reduce' && choices.chance(0.5)) return { length: choices.between(1, 3) };
  if (node.reducer) return { reducer: choices.oneOf(Object.keys(REDUCERS)) };
  if (node.op === 'gather') return { args: node.args.slice(0, 2) };
  if (node.op === 'result') return { position: node.position ^ 1 };
  const row = FUNCTIONS[node.op];
  if (row?.options) return { option: choices.oneOf(row.options) };
  if (!row || choices.chance(0.3)) return row || node.op === 'counter' ? { args: node.args.toReversed() } : {};
  const isSibling = ({ signatures, prefers }) =>
    signatures[0].operands.length === node.args.length && (!prefers || prefers === row.prefers);
  return { op: choices.weighted(Object.values(FUNCTIONS).filter(isSibling), ({ weight }) => weight).name };
}

export function vary(choices, { program, facts }) {
  const fact = choices.oneOf(facts);
  const { id, node } = fact;
  if (node.args.length === 0 || choices.chance(0.4))
    return withNode(program, id, { ...node, ...otherDetail(choices, fact) });
  const position = choices.between(0, node.args.length - 1);
  const operand = facts[node.args[position]];
  const other = choices.oneOf(facts.slice(0, id).filter((each) => each !== operand && each.shape === operand.shape));
  if (other && choices.chance(0.4)) return withNode(program, id, { ...node, args: node.args.with(position, other.id) });
  return operand.shape ? withLeafOperand(program, id, position, otherLeaf(choices, operand)) : program;
}
