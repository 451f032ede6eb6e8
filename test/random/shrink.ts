// Proposes simpler programs, the boldest first. A proposal may be ill typed, so it must be checked again.
import { bypass, prune, withNode } from './edit.js';
import { FUNCTIONS } from './functions.js';
import { ENTRIES, isTypeless, range } from './values.js';

const total = (numbers) => numbers.reduce((a, b) => a + b, 0);
const numbersIn = (node) => node.elements?.flat() ?? node.entries ?? [node.value ?? 1];
const isSimpleNumber = (value) => value === 1;

/** What shrinking reduces, in order of importance. */
function measure({ nodes, outputs, count }) {
  const weightOf = ({ op, args }) =>
    op === 'literal' ? 1 : 2 + args.length + Number(!FUNCTIONS[op] && args.length > 0);
  const details = total(outputs.map((output) => Object.keys(output).length)) + Number(count !== undefined);
  const numbers = nodes.flatMap(numbersIn);
  const lengths = total([
    ...nodes.map(({ targets, length }) => (targets ?? 0) + (length ?? 0)),
    ...outputs.map(({ length }) => length ?? 0),
  ]);
  return [
    total(nodes.map(weightOf)) + details,
    numbers.length + lengths,
    numbers.filter((value) => !isSimpleNumber(value)).length,
  ];
}

function isSimpler(a, b) {
  const k = a.findIndex((value, at) => value !== b[at]);
  return k >= 0 && a[k] < b[k];
}

function* simplerOutputs(program) {
  const { outputs, nodes } = program;
  const withOutputs = (changed) => prune({ ...program, outputs: changed });
  if (outputs.length > 1) for (const k of outputs.keys()) yield withOutputs(outputs.toSpliced(k, 1));
  yield prune({ ...program, count: undefined });
  for (const [k, output] of outputs.entries()) {
    for (const node of range(nodes.length)) yield withOutputs(outputs.with(k, { node }));
    for (const key of Object.keys(output).filter((each) => each !== 'node'))
      yield withOutputs(outputs.with(k, Object.fromEntries(Object.entries(output).filter(([each]) => each !== key))));
  }
}

function* simplerNodes(program, facts) {
  for (const { id, node, shape, type, count, reaches } of facts.toReversed()) {
    for (const earlier of reaches) if (earlier !== id) yield bypass(program, id, earlier);
    if (shape === 'scalar')
      for (const value of [1, 0, 2]) yield withNode(program, id, { op: 'literal', args: [], value });
    for (const first of shape ? [1, 0, -1] : []) {
      if (first < 0 && type === 'u32') continue;
      const elements = range(count ?? 1).map((i) => range(ENTRIES[shape]).map((k) => first + ((i + k) % 5)));
      yield withNode(program, id, { op: 'batch', args: [], shape, type: isTypeless(type) ? 'f32' : type, elements });
    }
    if (node.op === 'gather') yield withNode(program, id, { ...node, args: node.args.slice(0, 2) });
    if (node.op === 'counter') yield withNode(program, id, { ...node, args: node.args.slice(-1) });
    if (node.op === 'reduce' && !node.bin)
      yield withNode(program, id, { op: 'reduce', args: node.args.slice(0, 1), reducer: node.reducer });
    if (node.op === 'batch') yield withNode(program, id, { ...node, args: [] });
    if (node.op === 'fold')
      for (const position of range((node.args.length - 1) >> 1)) yield withoutState(program, id, position);
    if (node.op === 'fold' && node.args.length % 2 === 0)
      yield withNode(program, id, { ...node, args: node.args.slice(0, -1) });
  }
}

function withoutState(program, fold, position) {
  const nodes = program.nodes.map((node, id) => {
    if (id === fold) return { ...node, args: node.args.toSpliced(1 + 2 * position, 2) };
    return node.op === 'result' && node.args[0] === fold && node.position > position
      ? { ...node, position: node.position - 1 }
      : node;
  });
  return prune({ ...program, nodes });
}

/** Keeps only some elements of everything that has `count` of them. Arrays of indices are brought back into range. */
function withElements(program, count, kept) {
  const resized = (length) => (length === count ? kept.length : length);
  const nodes = program.nodes.map((node) => {
    let elements = node.elements?.length === count ? kept.map((i) => node.elements[i]) : node.elements;
    if (node.op === 'array')
      elements = elements.map(([index]) => [index < count ? Math.min(index, kept.length - 1) : index]);
    return {
      ...node,
      elements,
      count: resized(node.count),
      targets: resized(node.targets),
      length: resized(node.length),
    };
  });
  const outputs = program.outputs.map((output) =>
    'length' in output ? { ...output, length: resized(output.length) } : output,
  );
  return { ...program, nodes, outputs };
}

function* simplerData(program, facts) {
  for (const count of new Set(facts.map((fact) => fact.count).filter((each) => each > 1))) {
    const all = range(count);
    for (const kept of [all.slice(0, 2), all.slice(0, count >> 1), all.slice(count >> 1)])
      yield withElements(program, count, kept);
    for (const i of all.slice(-6)) yield withElements(program, count, all.toSpliced(i, 1));
  }
  for (const [id, node] of program.nodes.entries()) {
    if (node.op === 'batch')
      yield withNode(program, id, { ...node, elements: node.elements.map((entries) => entries.map(() => 1)) });
    if (node.entries) yield withNode(program, id, { ...node, entries: node.entries.map(() => 1) });
  }
}

/** The proposals for a checked program. Each is strictly simpler, so shrinking ends. */
export function* simplerPrograms({ program, facts }) {
  const [size, seen] = [measure(program), new Set()];
  for (const proposals of [simplerOutputs(program), simplerNodes(program, facts), simplerData(program, facts)]) {
    for (const proposal of proposals) {
      const text = JSON.stringify(proposal);
      if (!seen.has(text) && isSimpler(measure(proposal), size)) yield proposal;
      seen.add(text);
    }
  }
}
