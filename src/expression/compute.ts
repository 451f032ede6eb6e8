// The arguments of `ctx.compute` and `computeCpu`: a formula with arrays for its inputs, as one program.
import type { Constant } from './numbers.js';
import { typeOfArray, type Values } from '../data/arrays.js';
import { formatOf, type Format, type TypeOption } from '../data/elements.js';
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
import type { ArrayProgram } from './arrays.js';
import { byName, checkInputNames, resultsOf, type Results, type Shapes } from './named.js';
import { complexElementOf, lower, type Processor } from './lower.js';
import { current, isNode, leaf, type Expression, type Node } from './node.js';
import { arrayOfSetting } from './settings.js';
import { stagedProgram, type StagedProgram } from './staged.js';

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

/** How a processor holds its arrays, given their usual format. */
export interface Holding {
  readonly processor: Processor;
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

/** The program, and what gives the results once its outputs are filled. */
export function bindArrays(
  shapes: Shapes,
  call: (inputs: unknown) => unknown,
  given: unknown,
  options: GivenOptions,
  holding: Holding,
): [program: ArrayProgram | StagedProgram, results: () => unknown] {
  checkInputNames(shapes, given);
  const declared = Object.entries(shapes);
  const [layouts, typeOf] = [layoutsFrom(options.layout, declared), byName(options.type, Object.keys(shapes))];
  const arrays: ArrayOperand[] = [];
  const nodes = declared.map(([name, shape], k): [string, Node] => {
    const value = given[name];
    if (isNode(value)) return [name, value];
    if (typeof value === 'number')
      return [name, leaf({ layout: findLayout('scalar'), live: false, values: () => [value] })];
    const layout = layouts[k] ?? findLayout(PLAIN_LAYOUTS[shape]);
    const values = flattenFor(name, value, layout, typeOf(name));
    arrays.push(
      readOperand(name, values, holding.input(formatOf(layout, typeOf(name) ?? typeOfArray(values)), values)),
    );
    return [name, current(arrays.at(-1)!)];
  });
  const resultsFor = (inputs: typeof nodes): ReturnType<typeof resultsOf> =>
    resultsOf(call(Object.fromEntries(inputs)));

  const results = resultsFor(nodes);
  const across = results.find(([, node]) => node.across)?.[1].across;
  const names = results.map(([name]) => name);
  const named = results.map(([name, { shape }]) => [name, shape] as const);
  const shared = layoutsFrom(typeof options.layout === 'string' ? options.layout : undefined, named);
  const own = layoutsFrom(options.outLayout, named);
  checkApplies('layout', options.layout, [...layouts, ...shared]);
  checkApplies('outLayout', options.outLayout, own);
  const [outTypeOf, outOf] = [byName(options.outType, names), byName(options.out, names)];
  const outputs = results.map(([name, node], k) => {
    const { shape, kind } = node;
    const inPlace = arrays.find((array) => array.data === outOf(name) && array.layout.shape === shape);
    const layout =
      own[k] ?? inPlace?.layout ?? (shared[k] && isComplete(shared[k]) ? shared[k] : findLayout(PLAIN_LAYOUTS[shape]));
    const type =
      outTypeOf(name) ??
      (kind === 'complex' ? arrays.map(complexElementOf).find(Boolean) : (kind ?? typeOfArray(outOf(name))));
    const format = holding.output(formatOf(layout, type), outOf(name));
    // Where elements are gathered or summed, each result has a count of its own.
    const count = across?.countOf(node) ?? commonCount(arrays);
    return outputOperand(name ? `out.${name}` : 'out', outOf(name), format, count);
  });
  const finish = (): unknown => {
    const values = outputs.map(({ element, data }, k) => outOf(names[k]) ?? element.decode?.(data) ?? data);
    return names[0] === undefined ? values[0] : Object.fromEntries(names.map((name, k) => [name, values[k]]));
  };
  if (across)
    return [stagedProgram(across, nodes, (inputs) => resultsFor(inputs).map(([, node]) => node), outputs), finish];

  const lowered = lower(
    results.map(([, node], k) => ({ ...outputs[k], node })),
    holding.processor,
  );
  const inputs = lowered.inputs.map(
    (input) => arrays.find((array) => array === input.source) ?? arrayOfSetting(input, holding.input),
  );
  return [{ lowered, inputs: protectInputs(inputs, outputs), outputs, count: outputs[0].count }, finish];
}
