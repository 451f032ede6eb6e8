// Runs the WGSL functions that rank23 emits on arithmetic that no adapter here has. It walks the parser's tree. A
// scalar is `{ type, value }`, and anything else an array or a record of them. A float also remembers the exact
// product or the two terms that it came from, so that a later sum can fuse or regroup, across a `let` too.
// Built-in functions that a promise must not rest on, such as `sin`, are missing, and throw.
import { generateFunction, generateShader, half } from 'rank23';
import { WgslParser } from 'wgsl_reflect/wgsl_reflect.module.js';
import { fromHalfBits, toHalfBits } from '../../src/elements/half-bits.js';
import { transposed } from './reference.js';

const VIEWS = { f32: new Float32Array(1) };
VIEWS.u32 = new Uint32Array(VIEWS.f32.buffer);
VIEWS.i32 = new Int32Array(VIEWS.f32.buffer);
const ARRAYS = { f32: Float32Array, i32: Int32Array, u32: Uint32Array };

function reinterpret(value, from, to) {
  VIEWS[from][0] = value;
  return VIEWS[to][0];
}

/** So many floats further from zero. */
const nudged = (value, units) =>
  value && Number.isFinite(value) ? reinterpret(reinterpret(value, 'f32', 'u32') + units, 'u32', 'f32') : value;

const scalarTypeOf = ({ name, format }) =>
  format ? scalarTypeOf(format) : /^(vec|mat)/.test(name) ? `${name.at(-1)}32` : name;

/** Applies `operate` to scalars, spreading any over a vector. */
const each =
  (operate) =>
  (...values) =>
    values.find(Array.isArray)?.map((_, k) => each(operate)(...values.map((x) => (Array.isArray(x) ? x[k] : x)))) ??
    operate(...values);

const COMPARISONS = {
  '<': (x, y) => x < y,
  '<=': (x, y) => x <= y,
  '>': (x, y) => x > y,
  '>=': (x, y) => x >= y,
  '==': (x, y) => x === y,
  '!=': (x, y) => x !== y,
};

const ON_INTEGERS = {
  '+': (x, y) => x + y,
  '-': (x, y) => x - y,
  '*': Math.imul,
  '/': (x, y) => (y ? x / y : x),
  // As some Vulkan drivers do, it takes no notice of signs.
  '%': (x, y) => (x >>> 0) % (y >>> 0),
  '&': (x, y) => x & y,
  '&&': (x, y) => x & y,
  '|': (x, y) => x | y,
  '||': (x, y) => x | y,
  '^': (x, y) => x ^ y,
  '<<': (x, y) => x << y,
  '>>': (x, y, type) => (type === 'u32' ? x >>> y : x >> y),
};

/**
 * `fuse` is the side of a sum whose product is fused first, and `regroup` turns (a + b) + c into a + (b + c).
 * `reciprocal`, `quotient` and `root` are the units by which those are off from the nearest float, given an operand.
 * `flush` takes subnormals for zero.
 */
function arithmeticOf({ fuse, regroup, reciprocal, quotient, root, flush }) {
  const flushed = (value) => (flush && Math.abs(value) < 2 ** -126 ? (value < 0 ? -0 : 0) : value);
  const float = (value, exact, terms) => ({ type: 'f32', value: flushed(Math.fround(value)), exact, terms });
  const make = (type, value) =>
    type === 'f32' ? float(value) : { type, value: type === 'u32' ? value >>> 0 : value | 0 };
  const typeOf = (x, y) => (x.type === 'x32' ? y.type : x.type);
  const negative = (x) => (x.type === 'f32' ? float(-x.value, x.exact && -x.exact) : make(x.type, -x.value));

  function add(x, y) {
    if (regroup && x.terms) return float(x.terms[0].value + add({ ...x.terms[1], terms: undefined }, y).value);
    const [first, second] = fuse === 'right' ? [y, x] : [x, y];
    const fused = first.exact ? first.exact + second.value : (second.exact ?? second.value) + first.value;
    return float(fuse ? fused : x.value + y.value, undefined, [x, y]);
  }
  const multiply = (x, y) => float(x.value * y.value, x.value * y.value);
  const divide = (x, y) =>
    reciprocal
      ? multiply(x, float(nudged(1 / y.value, reciprocal(y.value))))
      : float(nudged(x.value / y.value, quotient?.(x.value) ?? 0));
  const onFloats = {
    '+': add,
    '-': (x, y) => add(x, negative(y)),
    '*': multiply,
    '/': divide,
    // As Direct3D does.
    '%': (x, y) => add(x, negative(multiply(float(Math.trunc(divide(x, y).value)), y))),
  };
  const binary = (operator) =>
    each((x, y) => {
      const type = typeOf(x, y);
      if (COMPARISONS[operator]) return make('bool', COMPARISONS[operator](x.value, y.value));
      return type === 'f32' ? onFloats[operator](x, y) : make(type, ON_INTEGERS[operator](x.value, y.value, type));
    });
  const rooted = (operate) => each(({ value }) => float(nudged(operate(value), root?.(value) ?? 0)));
  const calls = {
    select: each((no, yes, condition) => make(typeOf(no, yes), (condition.value ? yes : no).value)),
    abs: each(({ type, value }) => make(type, Math.abs(value))),
    min: each((x, y) => make(typeOf(x, y), y.value < x.value ? y.value : x.value)),
    max: each((x, y) => make(typeOf(x, y), x.value < y.value ? y.value : x.value)),
    round: each(({ value }) => float(Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value))),
    sqrt: rooted(Math.sqrt),
    inverseSqrt: rooted((value) => 1 / Math.sqrt(value)),
    dot: (x, y) => each(multiply)(x, y).reduce(add),
    // As Direct3D and AMD's cards under Mesa do, it rounds towards zero.
    pack2x16float(pair) {
      const [low, high] = pair.map(({ value }) => {
        const bits = toHalfBits(value);
        return bits - Number(Math.abs(fromHalfBits(bits)) > Math.abs(value));
      });
      return make('u32', low | (high << 16));
    },
  };
  const unary = {
    '-': each(negative),
    '!': each((x) => make('bool', !x.value)),
    '~': each((x) => make(x.type, ~x.value)),
  };
  return { make, binary, unary, calls };
}

/** The parser reads a hexadecimal float as zero. */
const inDecimal = (source) =>
  source.replace(/\b(0x[\da-f]+)p([+-]?\d+)f?/g, (_, digits, power) => `${(digits * 2 ** power).toExponential()}f`);

/** The functions of a WGSL text, by name. */
export function emulate(source, machine) {
  const { make, binary, unary, calls } = arithmeticOf(machine);
  const functions = { ...calls };

  function construct(type) {
    if (type.members) return (values) => Object.fromEntries(type.members.map(({ name }, k) => [name, values[k]]));
    const [, kind, size] = /^(vec|mat|array|)(\d?)/.exec(type.name);
    if (kind === 'mat' || kind === 'array') return (values) => values;
    const scalarType = scalarTypeOf(type);
    const convert = each(({ value }) => make(scalarType, value));
    if (!kind) return ([value]) => convert(value);
    return (values) => {
      const given = values.flat();
      return convert(Array.from({ length: size }, (_, k) => given[k] ?? given[0] ?? { value: 0 }));
    };
  }

  function bare(node) {
    const operands = (node.args ?? []).map(expression);
    const values = (scope) => operands.map((operand) => operand(scope));
    switch (node.astNodeType) {
      case 'literalExpr': {
        const literal = { type: node.type.name, value: node.value.data[0] };
        return () => literal;
      }
      case 'varExpr':
        return (scope) => scope.get(node.name);
      case 'unaryOp': {
        const right = expression(node.right);
        return (scope) => unary[node.operator](right(scope));
      }
      case 'binaryOp': {
        const [left, right, operate] = [expression(node.left), expression(node.right), binary(node.operator)];
        return (scope) => operate(left(scope), right(scope));
      }
      case 'bitcastExpr': {
        const [operand, to] = [expression(node.value), scalarTypeOf(node.type)];
        const cast = each(({ type, value }) => make(to, reinterpret(value, type, to)));
        return (scope) => cast(operand(scope));
      }
      case 'createExpr': {
        const create = construct(node.type);
        return (scope) => create(values(scope));
      }
      case 'callExpr':
        return (scope) => {
          if (!functions[node.name]) throw new Error(`The emulator has no function ${node.name}.`);
          return functions[node.name](...values(scope));
        };
      default:
        throw new Error(`The emulator has no ${node.astNodeType}.`);
    }
  }

  function expression(node) {
    let evaluate = bare(node);
    for (let next = node.postfix; next; next = next.postfix) {
      const [whole, { value: member }, index] = [evaluate, next, next.index && expression(next.index)];
      const places = index ? [] : [...member].map((letter) => 'xyzw'.indexOf(letter));
      evaluate = (scope) => {
        const value = whole(scope);
        if (index) return value[index(scope).value];
        return places.length === 1 ? value[places[0]] : places.map((place) => value[place]);
      };
    }
    return evaluate;
  }

  /** A statement gives a value only if it returns one. */
  function statement(node) {
    const type = node.astNodeType;
    if (type === 'return') return expression(node.value);
    if (type === 'if' && !node.elseif?.length) {
      const [condition, yes, no] = [expression(node.condition), block(node.body), block(node.else ?? [])];
      return (scope) => (condition(scope).value ? yes : no)(scope);
    }
    const isPlain = type === 'assign' && node.operator === '=' && !node.variable.postfix;
    if (type !== 'let' && type !== 'var' && !isPlain) throw new Error(`The emulator has no such ${type}.`);
    const [{ name }, value] = [node.variable ?? node, expression(node.value)];
    return (scope) => void scope.set(name, value(scope));
  }

  function block(nodes) {
    const statements = nodes.map(statement);
    return (scope) => statements.reduce((returned, next) => returned ?? next(scope), undefined);
  }

  // The parser knows a struct only after its declaration.
  const structs = source.match(/^struct [^}]*}/gm) ?? [];
  const ordered = [...structs, structs.reduce((rest, struct) => rest.replace(struct, ''), source)].join('\n');
  for (const { name, args, body } of new WgslParser().parse(inDecimal(ordered)).filter((node) => node.body)) {
    const run = block(body);
    functions[name] = (...values) => run(new Map(args.map((arg, k) => [arg.name, values[k]])));
  }
  return { functions, make };
}

/** A context's `compute` for scalars, vectors and row-major matrices, which runs the formula's generated function. */
export const emulatedCompute =
  (machine, method) =>
  (formula, arrays, { outType } = {}) => {
    const type = Object.keys(ARRAYS).find((scalarType) => Object.values(arrays)[0] instanceof ARRAYS[scalarType]);
    const packer = generateShader({ type: half }).match(/^fn pack_halves[^]*?^}/m)[0];
    const { functions, make } = emulate(
      `${generateFunction({ name: 'f', formula, type, ...method })}\n${packer}`,
      machine,
    );
    const inputs = Object.entries(formula.inputs).map(([name, shape]) => {
      const scalars = Array.from(arrays[name], (value) => make(type, value));
      if (shape === 'scalar') return scalars;
      if (shape === 'vector')
        return Array.from({ length: scalars.length / 3 }, (_, i) => scalars.slice(3 * i, 3 * i + 3));
      const columnsAt = (at) => [0, 1, 2].map((column) => [0, 3, 6].map((row) => scalars[at + row + column]));
      return Array.from({ length: scalars.length / 9 }, (_, i) => columnsAt(9 * i));
    });
    const results = inputs[0].map((_, i) => functions.f(...inputs.map((elements) => elements[i])));
    function stored(values) {
      const scalars = values.flatMap((value) => (value[0]?.length ? transposed(value.flat()) : value));
      if (outType !== half) return ARRAYS[scalars[0].type].from(scalars, ({ value }) => value);
      return scalars.map((x, k) => fromHalfBits((functions.pack_halves([x, x]).value >>> (16 * (k % 2))) & 0xffff));
    }
    if (Array.isArray(results[0]) || 'value' in results[0]) return stored(results);
    return Object.fromEntries(Object.keys(results[0]).map((name) => [name, stored(results.map((all) => all[name]))]));
  };

/** −1, 0 or 1, by a hash of the operand, as a table of approximations would be. */
const scattered = (value) => ((Math.imul(reinterpret(value, 'f32', 'u32'), 2654435761) >>> 8) % 3) - 1;

export const MACHINES = {
  'fused on the left': { fuse: 'left' },
  'fused on the right, and flushed': { fuse: 'right', flush: true },
  'reciprocals and roots a unit high': { reciprocal: () => 1, root: () => 1, flush: true },
  'reciprocals a unit low and roots a unit high': { reciprocal: () => -1, root: () => 1, fuse: 'left' },
  'reciprocals a unit high and roots a unit low': { reciprocal: () => 1, root: () => -1, fuse: 'right' },
  'everything at once': { fuse: 'left', reciprocal: scattered, root: scattered, flush: true },
  'everything, and regrouped': { fuse: 'left', reciprocal: scattered, root: scattered, flush: true, regroup: true },
};

/** As coarse as WGSL permits: 2.5 units for a quotient, and 2 more for a root, which it defines as 1/inverseSqrt. */
export const COARSE_MACHINES = {
  'the highest quotients and roots': { quotient: () => 2, root: () => 4, fuse: 'left', flush: true },
  'the lowest quotients and highest roots': { quotient: () => -2, root: () => 4, flush: true },
  'the highest quotients and lowest roots': { quotient: () => 2, root: () => -4, fuse: 'right' },
  'quotients and roots scattered between those': {
    quotient: (x) => 2 * scattered(x),
    root: (x) => 4 * scattered(x),
    regroup: true,
  },
};
