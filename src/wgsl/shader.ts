// Puts a kernel and its bindings together as one compute shader.
import type { ScalarType } from '../data/arrays.js';
import type { View } from '../data/view.js';
import type { Access } from './access/access.js';
import { flatAccess, plainWords } from './access/flat.js';
import { recordAccess } from './access/record.js';
import { Tile } from './access/tile.js';
import type { Binding, Field } from './bindings.js';
import type { WgslElement } from './element.js';
import { fixed, type Kernel, type Operand, type Uniform, type Variant } from './kernel.js';
import { block, printFile } from './text.js';

export interface Shader {
  readonly code: string;
  /** Storage bindings from 0 up. The uniform `params`, if it has members, takes the next number. */
  readonly bindings: readonly { buffer: View['buffer']; offset: number; size: number; writable: boolean }[];
  /** The members of `params`, four bytes each. */
  readonly uniforms: readonly Uniform[];
}

/** Mixed data is held as u32. Small integers are subnormal floats, which an f32 may flush to zero. */
function commonWordType(operands: readonly Operand[]): ScalarType {
  const [first, other] = new Set(operands.map(({ view }) => view.element.wordType));
  return other ? 'u32' : first;
}

export function buildShader(
  kernel: Kernel,
  bindings: readonly Binding[],
  invocations: number,
  variant: Variant,
): Shader {
  const size = kernel.workgroupSize ?? variant.workgroupSize;
  const tileType = commonWordType(kernel.operands);
  const tile = new Tile(size, tileType);
  const tiled = variant.access === 'tiled' && kernel.tileable;
  const places = new Map<Operand, [Access, Field]>();
  const names = bindings.map((binding) => binding.fields[0].operand.name);
  const accesses = bindings.map((binding, k) => {
    const wordType = commonWordType(binding.fields.map(({ operand }) => operand));
    const narrow = binding.fields
      .map(({ operand }): WgslElement => operand.view.element)
      .find((element) => element.access);
    const access =
      narrow?.access!(names[k], binding) ??
      (tiled ? tile.access(names[k], binding) : undefined) ??
      recordAccess(names[k], binding) ??
      flatAccess(plainWords(names[k], wordType), binding);
    for (const field of binding.fields) places.set(field.operand, [access, field]);
    return access;
  });
  const loads = new Map<Operand, number>();
  const { notes, helpers, body } = kernel.print({
    load(operand, index) {
      const [access, field] = places.get(operand)!;
      const count = (loads.get(operand) ?? 0) + 1;
      loads.set(operand, count);
      const name = count > 1 ? `${operand.name}_take${count}` : operand.name;
      return tile.words && !operand.reach ? tile.load(access, field, name) : access.load(field, index, name);
    },
    store(operand, index, values) {
      const [access, field] = places.get(operand)!;
      const lines = access.store(field, index, values);
      // Under a tile every lane runs the body, or the compiler would move loads down into the branch.
      return tile.words && !access.isTiled ? block('if (lane < live)', lines) : lines;
    },
  });

  // The length of a binding needs no uniform, and measures a few percent faster on SwiftShader.
  const inStep = tile.words > 0 || kernel.cooperative;
  const pastEnd = !inStep && accesses.map((access) => access.pastEnd?.(invocations)).findLast(Boolean);
  const uniforms = [
    ...(pastEnd ? [] : [fixed('count', invocations)]),
    ...accesses.flatMap((access) => access.uniforms),
    ...kernel.uniforms,
  ];
  // A software adapter would load a uniform again wherever it is named, and so in every iteration of a loop.
  const copy = kernel.uniforms.length ? ['let params = params;'] : [];
  const main = inStep
    ? block('fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32)', [
        ...copy,
        `let i = group.x * ${size}u + lane;`,
        ...(kernel.cooperative ? body : tile.around(body)),
      ])
    : block('fn main(@builtin(global_invocation_id) id: vec3u)', [
        ...copy,
        'let i = id.x;',
        `if (${pastEnd || 'i >= params.count'}) { return; }`,
        ...body,
      ]);

  const code = printFile(notes, [
    ...new Set(accesses.map((access) => access.source)),
    bindings.map(
      ({ writable }, k) =>
        `@group(0) @binding(${k}) var<storage, ${writable ? 'read_write' : 'read'}> ${names[k]}: array<${accesses[k].item}>;`,
    ),
    uniforms.length
      ? [
          ...block(
            'struct Params',
            uniforms.map(({ name, type = 'u32' }) => `${name}: ${type},`),
          ),
          `@group(0) @binding(${bindings.length}) var<uniform> params: Params;`,
        ]
      : [],
    tile.words ? [`var<workgroup> tile: array<${tileType}, ${tile.words}>;`] : [],
    ...helpers,
    [`@compute @workgroup_size(${size})`, ...main],
  ]);
  const bound = bindings.map(({ fields, writable }, k) => {
    const { start, end } = accesses[k];
    return { buffer: fields[0].operand.view.buffer, offset: start, size: end - start, writable };
  });
  return { code, bindings: bound, uniforms };
}
