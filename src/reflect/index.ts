// `rank23/reflect`: finds a field in the user's own WGSL, so that nobody counts padding by hand.
import { WgslReflect, type ArrayInfo, type StructInfo, type TypeInfo } from 'wgsl_reflect/wgsl_reflect.module.js';
import { checkOptions, show } from '../check.js';
import type { ScalarType } from '../data/arrays.js';
import { findLayout, type Layout, type LayoutName } from '../data/layouts.js';
import { fail } from '../errors.js';
import { half } from '../elements/half.js';
import type { ElementType } from '../data/elements.js';
import { declarationsFor } from './declarations.js';

/** Options for `ctx.wrap`. Add `count` if the array does not fill the buffer. */
export interface FieldOptions<L extends LayoutName, E> {
  layout: L;
  type: E;
  offset: number;
  stride: number;
}

/** A WGSL type as its scalar and the position of each of its values. */
interface Contents {
  readonly scalar: string;
  readonly positions: number[];
  /** The layout that it has unless the caller names another. */
  readonly layout?: LayoutName;
}

const SCALARS: Record<string, string> = { f: 'f32', h: 'f16', i: 'i32', u: 'u32' };
const USUAL: Record<string, LayoutName> = {
  mat3x3: 'padded',
  mat4x4: 'mat4',
  mat3x4: 'padded',
  vec3: 'vec3',
  vec2: 'point',
};

function contentsOf(type: TypeInfo): Contents | undefined {
  if (type.isArray) {
    const { format, count, stride } = type as ArrayInfo;
    const item = contentsOf(format);
    if (!item || !count || count > 16) return undefined;
    const step = stride / (item.scalar === 'f16' ? 2 : 4);
    const positions = Array.from({ length: count }, (_, k) => item.positions.map((at) => at + k * step)).flat();
    const layout = positions.length === 9 ? (step === 4 ? 'padded' : 'packed') : undefined;
    return { scalar: item.scalar, positions, layout };
  }
  const name = type.getTypeName().replace(/^atomic<(.*)>$/, '$1');
  if (Object.values(SCALARS).includes(name)) return { scalar: name, positions: [0], layout: 'scalar' };
  const [, kind, columns = '1', rows, letter] = /^(vec(?=\d)|mat(\d)x)(\d)<?([fhiu])/.exec(name) ?? [];
  if (!kind) return undefined;
  const [width, height] = [Number(columns), Number(rows)];
  const positions = Array.from(
    { length: width * height },
    (_, k) => Math.floor(k / height) * (height === 3 ? 4 : height) + (k % height),
  );
  return { scalar: SCALARS[letter], positions, layout: USUAL[kind + rows] };
}

/** Neighbouring components of a vector, such as `xyz` or `w`, and their bytes from its start. */
function componentsOf({ scalar, positions }: Contents, swizzle: string): { contents: Contents; offset: number } {
  const [axes, colours] = ['xyzw', 'rgba'].map((letters) => letters.slice(0, positions.length));
  const first = Math.max(axes.indexOf(swizzle), colours.indexOf(swizzle));
  if (!swizzle || first < 0)
    fail('option', `There is no run of components ${show(swizzle)}. Use neighbours among '${axes}', in order.`);
  const layout = swizzle.length === 1 ? 'scalar' : USUAL[`vec${swizzle.length}`];
  return {
    contents: { scalar, positions: positions.slice(0, swizzle.length), layout },
    offset: first * (scalar === 'f16' ? 2 : 4),
  };
}

function findStruct(source: string, name: string): StructInfo {
  if (typeof source !== 'string') fail('type', `source is ${show(source)}. Pass WGSL as a string.`);
  const declarations = declarationsFor(source, name);
  let structs: StructInfo[];
  try {
    ({ structs } = new WgslReflect(declarations));
  } catch (error) {
    // The parser's line numbers are those of the declarations alone, so the line is quoted.
    const { message = String(error), token } = error as { message?: string; token?: { line: number } };
    const line = declarations.split('\n')[(token?.line ?? Number(/Line: ?(\d+)/.exec(message)?.[1])) - 1] ?? name;
    fail(
      'option',
      `The WGSL does not parse at "${line.trim()}": ${message.replace(/ ?Line: ?\d+/, '')} Mend that line.`,
    );
  }
  return choose('struct', name, structs);
}

function choose<T extends { name: string }>(what: string, name: string, among: readonly T[]): T {
  const known = among.map((item) => item.name).join(', ');
  return (
    among.find((item) => item.name === name) ??
    fail('option', `There is no ${what} ${show(name)}. ${known ? `Use one of: ${known}.` : 'None is declared there.'}`)
  );
}

const fits = ({ positions, planar }: Layout, contents: Contents): boolean =>
  !planar && positions.every((at) => at < 0 || contents.positions.includes(at));

/**
 * The options that wrap one field of an array of structs. `path` may go through nested structs, as
 * `'state.F'`, and end in components, as `'position.xyz'` or `'position.w'`. The layout follows from the WGSL type. Name one where the type does not tell it, as
 * for a `vec4f` that is a quaternion, or to give the batch its exact shape in TypeScript.
 * @param source WGSL that declares the struct.
 * @param struct The name of the struct.
 * @param path The name of the field.
 * @param options `layout` says how to read the field.
 * @returns The `layout`, `type`, `offset` and `stride` for `ctx.wrap`.
 * @throws `option` if the struct or the field is not there. It also throws for a field that fits no layout.
 * @example
 * const F = ctx.wrap(particles, field(source, 'Particle', 'F'));
 */
export function field<L extends LayoutName = 'padded', E extends ScalarType | ElementType = 'f32'>(
  source: string,
  struct: string,
  path: string,
  options: { layout?: L } = {},
): NoInfer<FieldOptions<L, E>> {
  checkOptions(options, ['layout']);
  const outer = findStruct(source, struct);
  const last = outer.members.at(-1)?.type;
  if (last?.isArray && !(last as ArrayInfo).count)
    fail('option', `${struct} ends in a runtime-sized array. Name the struct of that array's elements.`);
  let type: TypeInfo = outer;
  let offset = 0;
  const names = String(path).split('.');
  let picked: Contents | undefined;
  for (const [k, name] of names.entries()) {
    if (k === names.length - 1 && type.getTypeName().startsWith('vec')) {
      const part = componentsOf(contentsOf(type)!, name);
      offset += part.offset;
      picked = part.contents;
      break;
    }
    const member = choose(`field in ${type.name} named`, name, (type as StructInfo).members ?? []);
    offset += member.offset;
    ({ type } = member);
  }
  const subject = `${struct}.${path} is ${picked ? 'part of ' : ''}${type.getTypeName()}`;
  const contents =
    picked ??
    contentsOf(type) ??
    fail('type', `${subject}. Name a field that is a matrix, a vector, a scalar or a short array.`);
  const layout = findLayout(
    options.layout ??
      contents.layout ??
      fail('option', `${subject}, which has several meanings. Pass one, such as { layout: 'quaternion' }.`),
  );
  if (!fits(layout, contents))
    fail('shape', `${subject}, which does not hold layout '${layout.name}'. Choose another layout or field.`);
  return {
    layout: layout.name as L,
    type: (contents.scalar === 'f16' ? half : contents.scalar) as E,
    offset,
    stride: outer.size,
  };
}
