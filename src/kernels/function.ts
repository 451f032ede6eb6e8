// A formula as a WGSL function with no bindings. Beside the function, it declares only names of the form
// rank23_<what>_<function>, where <what> has no underscore. So two functions with different names share none.
import { complexElementAmong, formatOf, partsPerValue, type Element, type Format } from '../data/elements.js';
import { findLayout, type LayoutName, type Shape } from '../data/layouts.js';
import { fail } from '../errors.js';
import { loadNode } from '../expression/build.js';
import { compile } from '../expression/compile.js';
import type { CheckedFormula } from '../expression/formula.js';
import { firstAcrossElements } from '../expression/graph.js';
import { byName, resultsOf } from '../expression/named.js';
import type { Node } from '../expression/node.js';
import { range } from '../integers.js';
import { scalarTypeOf } from '../ir/types.js';
import { isBuiltIn, isIdentifier } from '../wgsl/names.js';
import { Printer } from '../wgsl/printer.js';
import type { Method } from '../wgsl/product.js';
import { block, printFile } from '../wgsl/text.js';
import { printStatements } from './statements.js';

/** The layout that each shape has as a WGSL value, and its sizes from the outside in. */
const VALUES: Record<Shape, readonly [layout: LayoutName, ...sizes: number[]]> = {
  scalar: ['scalar'],
  vector: ['vec3', 3],
  quaternion: ['xyzw', 4],
  transform: ['affine', 4, 4],
  matrix: ['packed', 3, 3],
};

const sizesOf = (format: Format): number[] => {
  const [, ...sizes] = VALUES[format.layout.shape];
  return partsPerValue(format.element) === 2 ? [...sizes, 2] : sizes;
};

/** Vectors and float matrices are WGSL's own, and the rest are arrays of them. */
function typeOf(sizes: readonly number[], element: Element): string {
  const type = scalarTypeOf(element.numberType);
  const [outer, ...inner] = sizes;
  if (!inner.length) return outer ? `vec${outer}${type[0]}` : type;
  return element.numberType === 'f32' ? `mat${outer}x${inner[0]}f` : `array<${typeOf(inner, element)}, ${outer}>`;
}

const numbersIn = (value: string, [outer, ...inner]: readonly number[]): string[] =>
  outer ? range(outer).flatMap((k) => numbersIn(`${value}[${k}]`, inner)) : [value];

function construct(numbers: readonly string[], sizes: readonly number[], element: Element): string {
  const [outer, ...inner] = sizes;
  if (!outer) return numbers[0];
  const each = numbers.length / outer;
  const parts = range(outer).map((k) => construct(numbers.slice(k * each, (k + 1) * each), inner, element));
  return `${typeOf(sizes, element)}(${parts.join(', ')})`;
}

function checkWithinElement(nodes: readonly Node[]): void {
  const across = firstAcrossElements(nodes);
  if (across) {
    fail(
      'type',
      `${across.name} reaches across the batch, and a function has only its own inputs. Compute it in a job, and make the result an input.`,
    );
  }
}

/** `type` is that of all inputs, or a record of types by name. */
export function printFunction(name: string, formula: CheckedFormula, type: unknown, method: Method): string {
  const shapes = formula.inputs;
  const typeFor = byName(type, Object.keys(shapes));
  const formatFor = (shape: Shape, given: unknown): Format => formatOf(findLayout(VALUES[shape][0]), given);
  const parameters = Object.entries(shapes).map(([key, shape], k) => {
    const usable = isIdentifier(key) && !isBuiltIn(key) && !/^(x\d+$|rank23_)/.test(key);
    return { ...formatFor(shape, typeFor(key)), count: 1, key, name: usable ? key : `rank23_${k}` };
  });
  const complex = complexElementAmong(parameters);
  const inputs = Object.fromEntries(parameters.map((parameter) => [parameter.key, loadNode(parameter)]));
  const results = resultsOf(formula(inputs)).map(([key, node]) => {
    if (key !== undefined && !isIdentifier(key)) {
      fail('option', `The result '${key}' cannot name a member of a WGSL struct. Rename it in the formula.`);
    }
    return { ...formatFor(node.shape, node.type === 'complex' ? complex : node.type), key, node };
  });
  checkWithinElement(results.map(({ node }) => node));
  const compiled = compile(results, 'gpu');
  const parameterOf = compiled.inputs.map(
    (input) =>
      parameters.find((parameter) => parameter === input.source) ??
      fail(
        'type',
        'The formula uses a batch, a parameter or elementIndex, and a function has no bindings. Make that an input.',
      ),
  );

  const nameOf = (what: string): string => `rank23_${what}_${name}`;
  const printer = new Printer(method, nameOf);
  const statements = printStatements(printer, compiled, (input) => ({
    lines: [],
    values: numbersIn(parameterOf[input].name, sizesOf(parameterOf[input])),
  }));
  const declare = (label: string, format: Format): string => `${label}: ${typeOf(sizesOf(format), format.element)}`;
  const values = results.map((result, k) => construct(statements.results[k], sizesOf(result), result.element));
  const isLone = results[0].key === undefined;
  const returned = isLone ? typeOf(sizesOf(results[0]), results[0].element) : nameOf('result');
  const head = `fn ${name}(${parameters.map((parameter) => declare(parameter.name, parameter)).join(', ')}) -> ${returned}`;
  const ending = isLone
    ? [`return ${values[0]};`]
    : [`return ${returned}(`, ...values.map((value) => `  ${value},`), ');'];
  // The function comes first, where three.js's wgslFn looks for it.
  return printFile(printer.notes, [
    block(head, [...statements.lines, ...ending]),
    isLone
      ? []
      : block(
          `struct ${returned}`,
          results.map((result) => `${declare(result.key!, result)},`),
        ),
    ...printer.helpers,
  ]);
}
