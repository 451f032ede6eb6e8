// Turns a checked program into calls of the public API. The calls are JavaScript source, which the runners execute and
// the printer shows, so a printed failure is exactly what ran. The source leaves its arrays in a variable `results`.
import { FILLER, targetName } from './expect.js';
import { FUNCTIONS } from './functions.js';
import { REDUCERS } from './reducers.js';
import { isAtomic } from './types.js';
import { ENTRIES, inLayoutOrder, isTypeless, LAYOUTS } from './values.js';

const ARRAYS = { f32: 'Float32Array', i32: 'Int32Array', u32: 'Uint32Array' };

const indent = (lines) =>
  lines
    .flatMap((line) => line.split('\n'))
    .map((line) => `  ${line}`)
    .join('\n');
const record = (fields) => `{ ${fields.join(', ')} }`;
const arrayOf = ({ shape, type, elements }) =>
  `${ARRAYS[type]}.of(${elements.flatMap((entries) => inLayoutOrder(shape, entries)).join(', ')})`;
const layoutOf = (shape) => `{ layout: '${LAYOUTS[shape]}' }`;

function parameterOf({ shape, entries }) {
  if (shape === 'scalar') return `parameter(${entries[0]})`;
  return `parameter([${inLayoutOrder(shape, entries).join(', ')}], ${layoutOf(shape)})`;
}

/** Writes each node once, in the innermost function that binds one of its variables. */
class Writer {
  #names = new Map();
  #blocks = [{ variables: [], lines: [] }];

  constructor(facts) {
    this.facts = facts;
  }

  get lines() {
    return this.#blocks[0].lines;
  }

  declare(id, name) {
    this.#names.set(id, name);
    return name;
  }

  /** The source text that stands for a node. */
  refer = (id) => {
    const fact = this.facts[id];
    if (fact.op === 'literal') return String(fact.node.value);
    if (fact.op === 'elementIndex') return 'elementIndex';
    if (fact.op === 'result') return `${this.refer(fact.node.args[0])}[${fact.node.position}]`;
    if (!this.#names.has(id)) {
      const code = this.#code(fact);
      const block =
        this.#blocks.findLast(({ variables }) => variables.some((each) => fact.scope.has(each))) ?? this.#blocks[0];
      block.lines.push(`const ${this.declare(id, `${fact.op === 'batch' ? 'x' : 'v'}${id}`)} = ${code};`);
    }
    return this.#names.get(id);
  };

  /** The body of an arrow function that binds `variables`. */
  #body(variables, result) {
    this.#blocks.push({ variables, lines: [] });
    const code = result();
    const { lines } = this.#blocks.pop();
    // Another function may bind the same variables.
    for (const id of this.#names.keys())
      if (!variables.includes(id) && variables.some((each) => this.facts[id].scope.has(each))) this.#names.delete(id);
    if (lines.length === 1 && lines[0].startsWith(`const ${code} = `))
      return lines[0].slice(`const ${code} = `.length, -1);
    return lines.length ? `{\n${indent([...lines, `return ${code};`])}\n}` : code;
  }

  #range(counter) {
    const bounds = this.facts[counter].node.args.map(this.refer);
    return bounds.length === 1 ? bounds[0] : `[${bounds.join(', ')}]`;
  }

  #code({ op, node, binds, states, condition, isJacobian }) {
    const { refer } = this;
    const { args } = node;
    const reduction = (...given) => {
      const { call, field } = REDUCERS[node.reducer];
      return `${call}(${given.join(', ')})${field ? `.${field}` : ''}`;
    };
    switch (op) {
      case 'batch':
        return `ctx.upload(${arrayOf(node)}, ${layoutOf(node.shape)})${args.length ? `.part({ count: ${refer(args[0])} })` : ''}`;
      case 'parameter':
        return parameterOf(node);
      case 'array':
        return `[${node.elements.join(', ')}]`;
      case 'indices':
        return `indices(${node.count})`;
      case 'gather':
        return `gather(${refer(args[0])}, ${refer(args[1])}${args.length > 2 ? `, { otherwise: ${refer(args[2])} }` : ''})`;
      case 'reduce':
        if (node.bin) return `bin(${refer(args[1])}, ${node.targets}).${node.bin}`;
        if (isAtomic(node)) {
          const each = (id) =>
            binds ? `(${this.declare(args[2], `k${args[2]}`)}) => ${this.#body(binds, () => refer(id))}` : refer(id);
          const resolution = node.resolution ? `, resolution: ${node.resolution}` : '';
          const range = binds ? [this.#range(args[2])] : [];
          return reduction(...range, each(args[0]), `{ by: ${each(args[1])}, count: ${node.targets}${resolution} }`);
        }
        if (args.length > 1) return reduction(refer(args[0]), `{ by: ${refer(args[1])}, count: ${node.targets} }`);
        return reduction(refer(args[0]), ...(node.length ? [`{ length: ${node.length} }`] : []));
      case 'loop':
        return reduction(
          this.#range(args[0]),
          `(${this.declare(args[0], `k${args[0]}`)}) => ${this.#body(binds, () => refer(args[1]))}`,
        );
      case 'fold': {
        const firsts = states.map((state) => refer(state.node.args[1]));
        const state = `[${states.map(({ id }) => this.declare(id, `s${id}`)).join(', ')}]`;
        const nexts = () => `[${states.map((_, k) => refer(args[2 + 2 * k])).join(', ')}]`;
        const range = this.#range(args[0]);
        const body = `(${state}, ${this.declare(args[0], `k${args[0]}`)}) => ${this.#body(binds, nexts)}`;
        const options = condition ? `, { while: (${state}) => ${this.#body(binds, () => refer(condition.id))} }` : '';
        return `fold(${range}, [${firsts.join(', ')}], ${body}${options})`;
      }
      case 'call': {
        const given = binds.map((id) => `a${id}: ${refer(this.facts[id].node.args[0])}`);
        const shapes = binds.map((id) => `a${id}: '${this.facts[id].shape}'`);
        const names = binds.map((id) => this.declare(id, `a${id}`));
        return `formula(${record(shapes)}, (${record(names)}) => ${this.#body(binds, () => refer(args[0]))})(${record(given)})`;
      }
      case 'gradient':
        return `${isJacobian ? 'jacobian' : 'gradient'}(${args.map(refer).join(', ')})`;
      default:
        return FUNCTIONS[op].code(args.map(refer), node.option);
    }
  }
}

function jobSource({ facts, outputs, count }) {
  const writer = new Writer(facts);
  const values = outputs.map(({ value }) => writer.refer(value.id));
  const reads = new Set();
  const targets = outputs.map((output, position) => {
    const { value, type, length, margin, into, index, live } = output;
    const [name, size] = [targetName(output, position), ENTRIES[value.shape]];
    const filled = `new ${ARRAYS[type]}(${size * (length + 2 * margin)}).fill(${FILLER})`;
    if (into) writer.refer(into.id);
    else writer.lines.push(`const ${name} = ctx.upload(${filled}, ${layoutOf(value.shape)});`);
    // A batch with a live count is read through its buffer, so that the elements past that count are checked too.
    const whole =
      into && live
        ? `ctx.wrap(${name}.buffer, { layout: '${LAYOUTS[value.shape]}', type: '${type}', offset: ${name}.offset, count: ${length} })`
        : name;
    reads.add(`${name}: await ${whole}.read()`);
    let target = margin ? `${name}.part({ offset: ${4 * size * margin}, count: ${length} })` : name;
    if (live && !into) target += `.part({ count: ${writer.refer(live.id)} })`;
    return index ? `scatter(${target}, ${writer.refer(index.id)})` : target;
  });
  const options = count ? `, { count: ${writer.refer(count.id)} }` : '';
  return [
    ...writer.lines,
    `const job = await ctx.prepare([${values.join(', ')}], [${targets.join(', ')}]${options});`,
    'job.run();',
    `const results = ${record([...reads])};`,
  ];
}

function computeSource({ program, facts, outputs }) {
  const writer = new Writer(facts);
  const inputs = facts.filter(({ op, node }) => op === 'batch' || node.isInput);
  const names = inputs.map(({ id }) => writer.declare(id, `x${id}`));
  const results = outputs.map((output, position) => ({ ...output, name: targetName(output, position) }));
  const returned = results.map(({ name, value }) => `${name}: ${writer.refer(value.id)}`);
  const hasNoDefaultLayout = ({ shape }) => shape === 'quaternion' || shape === 'transform';
  const options = Object.entries({
    layout: inputs
      .filter((fact) => fact.op === 'batch' && hasNoDefaultLayout(fact))
      .map(({ id, shape }) => `x${id}: '${LAYOUTS[shape]}'`),
    outLayout: results
      .filter(({ value }) => hasNoDefaultLayout(value))
      .map(({ name, value }) => `${name}: '${LAYOUTS[value.shape]}'`),
    outType: results
      .filter(({ value, type }) => isTypeless(value.type) && type !== 'f32')
      .map(({ name, type }) => `${name}: '${type}'`),
    out: results.filter(({ into }) => into).map(({ name }) => name),
  }).flatMap(([option, fields]) => (fields.length ? `${option}: ${record(fields)}` : []));
  const compute = program.runner === 'cpu' ? 'computeCpu' : 'await ctx.compute';
  return [
    ...inputs.map(({ id, op, node }) => `const x${id} = ${op === 'batch' ? arrayOf(node) : parameterOf(node)};`),
    `const f = formula(${record(inputs.map(({ id, shape }) => `x${id}: '${shape}'`))}, (${record(names)}) => {`,
    indent([...writer.lines, `return ${record(returned)};`]),
    '});',
    `const results = ${compute}(f, ${record(names)}${options.length ? `, ${record(options)}` : ''});`,
  ];
}

export const build = (checked) => (checked.program.runner === 'jobs' ? jobSource : computeSource)(checked).join('\n');
