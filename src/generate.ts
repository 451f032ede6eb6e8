// WGSL for people who run it themselves. Nothing here touches a device.
import { checkOptions, oneOf, show } from './check.js';
import type { ScalarType } from './data/arrays.js';
import { formatOf, type TypeOption } from './data/elements.js';
import { findLayout, PRODUCT_LAYOUTS, type ProductLayout } from './data/layouts.js';
import { denseView } from './data/view.js';
import { fail } from './errors.js';
import { toFormula, type Formula } from './expression/formula.js';
import type { Results, Shapes } from './expression/named.js';
import { printFunction } from './kernels/function.js';
import { pairKernel } from './kernels/pair.js';
import { ARITHMETIC } from './wgsl/arithmetic.js';
import { groupBindings } from './wgsl/bindings.js';
import { ACCESSES, WORKGROUP_SIZES, type Variant } from './wgsl/kernel.js';
import { isBuiltIn, isBuiltInOfProduct, isIdentifier } from './wgsl/names.js';
import { printFile } from './wgsl/text.js';
import { printProduct, resolveMethod, type MethodOptions } from './wgsl/product.js';
import { buildShader } from './wgsl/shader.js';

/** The options of `generateShader`. */
export interface ShaderOptions extends MethodOptions, Partial<Variant> {
  /** Default `'packed'`. */
  layout?: ProductLayout;
  /** Default `'f32'`. */
  type?: TypeOption;
}

/** The options of `generateFunction` for a plain product. */
export interface FunctionOptions extends MethodOptions {
  /** Default `'multiply3x3'`. Helpers begin with this name, so several functions fit in one module. */
  name?: string;
  /** Default `'f32'`. Integer matrices are `array<vec3i, 3>` or `array<vec3u, 3>`, by columns. */
  type?: ScalarType;
}

export interface FormulaFunctionOptions<I extends Shapes, R extends Results> extends MethodOptions {
  formula: Formula<I, R>;
  /** Default `'formula'`. */
  name?: string;
  /** For all inputs, or by name. Default `'f32'`. A complex number is a `vec2f`. */
  type?: TypeOption | { readonly [Name in keyof I]?: TypeOption };
}

/**
 * The compute shader that `multiply` runs. Bindings 0 to 2 are A, B and C, and the length of C is the
 * count. For `access: 'tiled'` and for `half`, binding 3 is a uniform whose first u32 is the count, and
 * whose others are 0. Dispatch along x.
 * @param options The layout, the type, the algorithm and the variant.
 * @returns The WGSL source, with the entry point `main`.
 * @throws `option` for an unknown option or value.
 * @example
 * const code = generateShader({ layout: 'padded', workgroupSize: 64 });
 */
export function generateShader(options: ShaderOptions = {}): string {
  checkOptions(options, ['layout', 'type', 'algorithm', 'guard', 'workgroupSize', 'access']);
  const variant: Variant = {
    // The largest size that compatibility mode allows too.
    workgroupSize: oneOf('workgroupSize', options.workgroupSize ?? 128, WORKGROUP_SIZES),
    access: oneOf('access', options.access ?? 'direct', ACCESSES),
  };
  const format = formatOf(findLayout(options.layout, PRODUCT_LAYOUTS), options.type);
  const views = [0, 1, 2].map(() => denseView({ size: Infinity }, 1, format));
  const kernel = pairKernel(views, resolveMethod(options));
  return buildShader(kernel, groupBindings(kernel.operands, 0, 1, { bytes: Infinity, count: 3 }), 1, variant).code;
}

/**
 * A function with no bindings, to paste into a shader of your own: that of a formula, with its inputs in their
 * order, or else `fn name(a: mat3x3f, b: mat3x3f) -> mat3x3f`.
 * @param options The formula, the name of the function, and the types of its inputs.
 * @returns The WGSL source of the function and its helpers.
 * @throws `option` for a name that WGSL does not allow. It also throws for a formula that needs a batch, such as one
 * that gathers.
 * @example
 * const code = generateFunction({ name: 'stress', formula: stress }) + myShader;
 */
export function generateFunction<I extends Shapes, R extends Results>(options: FormulaFunctionOptions<I, R>): string;
export function generateFunction(options?: FunctionOptions): string;
export function generateFunction(
  options: MethodOptions & { name?: string; type?: unknown; formula?: unknown } = {},
): string {
  checkOptions(options, ['name', 'type', 'algorithm', 'guard', 'formula']);
  const hasFormula = 'formula' in options;
  const { name = hasFormula ? 'formula' : 'multiply3x3', type = 'f32' } = options;
  if (!isIdentifier(name) || (hasFormula ? isBuiltIn(name) || name.startsWith('rank23_') : isBuiltInOfProduct(name))) {
    fail(
      'option',
      `name is ${show(name)}. Use letters, digits and _, with a letter first, and no word of WGSL or rank23_.`,
    );
  }
  if (hasFormula) return printFunction(name, toFormula(options.formula), type, resolveMethod(options));
  const arithmetic = ARITHMETIC[oneOf('type', type, ['f32', 'i32', 'u32'] as const)];
  const { notes, source } = printProduct(name, resolveMethod(options), arithmetic);
  return printFile(notes, [source]);
}
