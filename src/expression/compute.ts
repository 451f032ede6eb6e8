// The arguments of `ctx.compute` and `computeCpu`: a formula with arrays for its inputs, as one program.
import { typeOfArray, type Values } from '../data/arrays.js';
import { complexElementAmong, formatOf, type Format, type TypeOption } from '../data/elements.js';
import { findLayout, isComplete, PLAIN_LAYOUTS, type Layout, type LayoutName, type Shape } from '../data/layouts.js';
import {
  commonCount,
  flattenFor,
  outputOperand,
  protectInputs,
  readOperand,
  type ArrayOperand,
} from '../data/operands.js';
import { fail } from '../errors.js';
import { postOrder } from '../graph.js';
import type { Target } from '../passes/pass.js';
import type { ArrayProgram, StagedArrayProgram } from './arrays.js';
import { loadNode, over, uniformNumber } from './build.js';
import { compile } from './compile.js';
import type { Expression } from './expression.js';
import { elementwiseOperands, firstAcrossElements } from './graph.js';
import { byName, checkInputNames, resultsOf, type Results, type Shapes } from './named.js';
import { isNode, type Node } from './node.js';
import type { Constant } from './numbers.js';
import { spaceOf } from './space.js';
import { arrayOfInput } from './uniforms.js';
import { invalidWhereMissing } from './validity.js';

/** An array for each input. A number stands for a scalar, and a parameter for any shape. */
export type ArraysFor<I extends Shapes> = {
  readonly [Name in keyof I]: Values | Constant<I[Name]> | (I[Name] extends 'scalar' ? number : never);
};

/** `A` for a lone result, or for each of a record. */
type EachResult<R extends Results, A> = R extends Expression ? A : { -readonly [Name in keyof R]: A };

export interface ComputeOptions<I extends Shapes, R extends Results> {
  /** For every array of its shape, results included, or for inputs by name. Default: `'packed'`, `'vec3'`, `'scalar'`. */
  layout?: LayoutName | { readonly [Name in keyof I]?: LayoutName };
  /** For all inputs, or by name. Default: that of each array. */
  type?: TypeOption | { readonly [Name in keyof I]?: TypeOption };
  /** The same for the results. By default, each has the type that it is computed in. */
  outLayout?: LayoutName | Partial<EachResult<R, LayoutName>>;
  outType?: TypeOption | Partial<EachResult<R, TypeOption>>;
  /** Where the results go. It may be an input. Its padding is left as it is. */
  out?: Partial<EachResult<R, ArrayBufferView>>;
}

export type GivenOptions = { readonly [Key in keyof ComputeOptions<Shapes, Results>]?: unknown };

export const COMPUTE_OPTIONS: readonly string[] = ['layout', 'type', 'outLayout', 'outType', 'out'];

/** The formats in which a target keeps its arrays, given their usual ones. */
export interface ArrayFormats {
  readonly target: Target;
  input(format: Format, values: ArrayLike<number>): Format;
  output(format: Format, given: unknown): Format;
}

type Named = readonly (readonly [name: string | undefined, shape: Shape])[];

/** The layout that an option gives each name. One layout applies to all of its shape. */
function layoutsFrom(option: unknown, named: Named): (Layout | undefined)[] {
  const choice = byName(
    option,
    named.map(([name]) => name),
  );
  return named.map(([name, shape]) => {
    const layout = choice(name) === undefined ? undefined : findLayout(choice(name));
    if (layout?.planar) fail('option', "Layout 'planar' is for batches. Upload the array, and prepare a job.");
    if (!layout || layout.shape === shape) return layout;
    if (typeof option !== 'string')
      fail('shape', `${name} is a ${shape}, and layout '${layout.name}' is not. Use a ${shape} layout.`);
    return undefined;
  });
}

function checkApplies(name: string, option: unknown, layouts: readonly (Layout | undefined)[]): void {
  if (typeof option === 'string' && !layouts.some(Boolean)) {
    fail('shape', `${name} is '${option}', and no array is a ${findLayout(option).shape}. Use a layout that fits.`);
  }
}

/**
 * A result has the count of what it is computed from. One that has a single element is broadcast over the count of the
 * arrays, if they have one in common, where it reads `elementIndex` or nothing in the formula reaches across elements.
 */
function countOfResult(node: Node, arrays: readonly ArrayOperand[], isStreamed: boolean): number {
  const read = postOrder([node], (next) => (next.tag === 'gradient' ? [] : elementwiseOperands(next)));
  // This names the arrays, where two that meet have different counts.
  commonCount(arrays.filter((array) => read.some((next) => next.tag === 'load' && next.source === array)));
  const { count, isIndexed } = spaceOf(node);
  const haveOneCount = new Set([1, ...arrays.map((array) => array.count)]).size <= 2;
  if (isIndexed && count === undefined) return commonCount(arrays);
  return (isStreamed || isIndexed) && (count ?? 1) === 1 && haveOneCount ? commonCount(arrays) : (count ?? 1);
}

/** A program for each count among the results, or one in stages, and what gives the results once the outputs are filled. */
export function bindArrays(
  shapes: Shapes,
  call: (inputs: unknown) => unknown,
  given: unknown,
  options: GivenOptions,
  formats: ArrayFormats,
): [programs: ArrayProgram[] | StagedArrayProgram, results: () => unknown] {
  checkInputNames(shapes, given);
  const declared = Object.entries(shapes);
  const [layouts, typeOf] = [layoutsFrom(options.layout, declared), byName(options.type, Object.keys(shapes))];
  const arrays: ArrayOperand[] = [];
  const nodes = declared.map(([name, shape], k): [string, Node] => {
    const value = given[name];
    if (isNode(value)) return [name, value];
    if (typeof value === 'number') return [name, uniformNumber(value)];
    const layout = layouts[k] ?? findLayout(PLAIN_LAYOUTS[shape]);
    const values = flattenFor(name, value, layout, typeOf(name));
    arrays.push(
      readOperand(name, values, formats.input(formatOf(layout, typeOf(name) ?? typeOfArray(values)), values)),
    );
    return [name, loadNode(arrays.at(-1)!)];
  });
  const resultsFor = (inputs: typeof nodes): ReturnType<typeof resultsOf> =>
    resultsOf(call(Object.fromEntries(inputs)));

  const results = resultsFor(nodes);
  const roots = results.map(([, node]) => node);
  const isStreamed =
    !firstAcrossElements(roots) && !postOrder(roots, elementwiseOperands).some(({ tag }) => tag === 'index');
  const names = results.map(([name]) => name);
  const named = results.map(([name, { shape }]) => [name, shape] as const);
  const shared = layoutsFrom(typeof options.layout === 'string' ? options.layout : undefined, named);
  const outLayouts = layoutsFrom(options.outLayout, named);
  checkApplies('layout', options.layout, [...layouts, ...shared]);
  checkApplies('outLayout', options.outLayout, outLayouts);
  const [outTypeOf, outOf] = [byName(options.outType, names), byName(options.out, names)];
  const outputs = results.map(([name, node], k) => {
    const { shape } = node;
    const inPlace = arrays.find((array) => array.data === outOf(name) && array.layout.shape === shape);
    const layout =
      outLayouts[k] ??
      inPlace?.layout ??
      (shared[k] && isComplete(shared[k]) ? shared[k] : findLayout(PLAIN_LAYOUTS[shape]));
    const type =
      outTypeOf(name) ??
      (node.type === 'complex' ? complexElementAmong(arrays) : (node.type ?? typeOfArray(outOf(name))));
    const format = formats.output(formatOf(layout, type), outOf(name));
    // Where elements are gathered or summed, each result has a count of its own.
    const count = countOfResult(node, arrays, isStreamed);
    return outputOperand(name ? `out.${name}` : 'out', outOf(name), format, count);
  });
  const finish = (): unknown => {
    const values = outputs.map(({ element, data }, k) => outOf(names[k]) ?? element.decode?.(data) ?? data);
    return names[0] === undefined ? values[0] : Object.fromEntries(names.map((name, k) => [name, values[k]]));
  };
  const { scheduler } = over(roots);
  if (scheduler && !isStreamed) {
    protectInputs([], outputs);
    const withInputs = (loads: readonly Node[]): Node[] => {
      const replaced = (node: Node): Node =>
        (node.tag === 'load' && loads[arrays.findIndex((array) => array === node.source)]) || node;
      // A new array has nothing to leave in an element that has no value.
      return resultsFor(nodes.map(([name, node]) => [name, replaced(node)])).map(([, node]) =>
        invalidWhereMissing(node),
      );
    };
    return [{ scheduler, inputs: arrays, outputs, resultsFor: withInputs }, finish];
  }

  const programs = [...new Set(outputs.map(({ count }) => count))].map((count): ArrayProgram => {
    const ofCount = outputs
      .map((output, k) => ({ ...output, node: roots[k] }))
      .filter((output) => output.count === count);
    const compiled = compile(ofCount, formats.target);
    const inputs = compiled.inputs.map((input) => arrayOfInput(input, formats.input));
    return { compiled, inputs: protectInputs(inputs, outputs), outputs: ofCount, count };
  });
  return [programs, finish];
}
