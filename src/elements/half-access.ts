// How a shader reaches halves. Words are packed and unpacked in core WGSL, so no feature is needed.
//
// A run of an odd number of halves is some whole words and one lone half: the first of the run if it
// starts in the middle of a word, and otherwise the last. A neighbour may own the other half of that
// word, so the lone half is cleared and then set by atomics, which leave the other bits alone and wait for
// nothing. An even run is split into two odd ones.
import { runsOf } from '../data/layouts.js';
import { range } from '../integers.js';
import { addressOf, type Words } from '../wgsl/access/flat.js';
import type { Loaded } from '../wgsl/kernel.js';
import { atomicWords, type Packing } from './narrow.js';

const PACK = [
  `// To nearest, with ties to even. pack2x16float truncates on some devices, and is undefined past the largest half.
fn pack_halves(pair: vec2f) -> u32 {
  let bits = bitcast<vec2i>(pair);
  let size = bits & vec2i(0x7fffffff);
  let normal = (size - vec2i(0x38000000 - 0xfff) + ((size >> vec2u(13u)) & vec2i(1))) >> vec2u(13u);
  let subnormal = bitcast<vec2i>(round(abs(pair) * 16777216f) + 8388608f) & vec2i(0x7ff);
  let finite = select(normal, subnormal, size < vec2i(0x38800000));
  let beyond = select(vec2i(0x7c00), vec2i(0x7e00), size > vec2i(0x7f800000));
  let halves = select(finite, beyond, size >= vec2i(0x477ff000)) | ((bits >> vec2u(16u)) & vec2i(0x8000));
  return bitcast<u32>(halves.x | (halves.y << 16u));
}`,
];

/** `at` counts halves. */
function loadRun(words: Words, at: string, length: number, name: string): Loaded {
  if (length % 2 === 0) {
    const parts = [loadRun(words, at, length - 1, name), loadRun(words, `${at} + ${length - 1}u`, 1, `${name}_end`)];
    return { lines: parts.flatMap((part) => part.lines), values: parts.flatMap((part) => part.values) };
  }
  const halfAt = (k: number): string => `${name}_${k >> 1}.${'xy'[k & 1]}`;
  return {
    lines: [
      `let ${name} = ${at};`,
      `let ${name}_odd = (${name} & 1u) == 1u;`,
      ...range((length + 1) / 2).map(
        (k) => `let ${name}_${k} = unpack2x16float(${words.read(`(${name} >> 1u) + ${k}u`)});`,
      ),
    ],
    values: range(length).map((k) => `select(${halfAt(k)}, ${halfAt(k + 1)}, ${name}_odd)`),
  };
}

function storeRun(array: string, at: string, values: string[], name: string): string[] {
  const words = atomicWords(array);
  const last = values.length - 1;
  if (last % 2) {
    return [
      ...storeRun(array, at, values.slice(0, last), name),
      ...storeRun(array, `${at} + ${last}u`, [values[last]], `${name}_end`),
    ];
  }
  const pair = (k: number): string => `vec2f(${values[k]}, ${values[k + 1]})`;
  const lone = `${name}_lone`;
  return [
    `let ${name} = ${at};`,
    `let ${name}_odd = (${name} & 1u) == 1u;`,
    ...range(last / 2).map((k) =>
      words.write(
        `((${name} + 1u) >> 1u) + ${k}u`,
        `pack_halves(select(${pair(2 * k)}, ${pair(2 * k + 1)}, ${name}_odd))`,
      ),
    ),
    `let ${lone} = (${name} >> 1u) + select(${last / 2}u, 0u, ${name}_odd);`,
    `let ${lone}_bits = pack_halves(vec2f(select(${values[last]}, ${values[0]}, ${name}_odd)));`,
    `let ${lone}_mask = select(0xffffu, 0xffff0000u, ${name}_odd);`,
    `atomicAnd(&${array}[${lone}], ~${lone}_mask);`,
    `atomicOr(&${array}[${lone}], ${lone}_bits & ${lone}_mask);`,
  ];
}

export const HALF_PACKING: Packing = {
  helpers: PACK,
  load(words, field, index, name) {
    const values: string[] = [];
    const lines = runsOf(field.operand.view.layout).flatMap(([first, length]) => {
      const run = loadRun(words, addressOf(field, index, first), length, `${name}_run${first}`);
      run.values.forEach((_, k) => (values[first + k] = `${name}_${first + k}`));
      return [...run.lines, ...run.values.map((value, k) => `let ${values[first + k]} = ${value};`)];
    });
    return { lines, values };
  },
  store(array, field, index, values) {
    const { name, view } = field.operand;
    return runsOf(view.layout).flatMap(([first, length]) =>
      storeRun(array, addressOf(field, index, first), values.slice(first, first + length), `${name}_run${first}`),
    );
  },
};
