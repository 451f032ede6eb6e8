// The 8- and 16-bit types of vertex data, with the names and meanings of WebGPU's vertex formats.
import { show } from '../check.js';
import { checkNumbers } from '../data/arrays.js';
import type { ElementType, StoredArray, StoredArrayConstructor } from '../data/elements.js';
import { fail } from '../errors.js';
import { roundToEven } from '../integers.js';
import { loadValues } from '../wgsl/access/access.js';
import { addressOf } from '../wgsl/access/flat.js';
import { atomicWords, narrowAccess, type PackedElement, type Packing } from './narrow.js';

/**
 * WGSL that leaves in `name` the whole number nearest to value·(2^digits − 1), as `toStored` does. WGSL's own packing
 * functions round a rounded product, and devices break a tie differently. Here every operation is exact: the product
 * is size·2^digits less size, and the only tie, at ±1/2, goes to even. A NaN gives 0.
 */
function roundingOf(value: string, name: string, digits: number, isSigned: boolean): string[] {
  const [bits, size, scaled, whole] = ['bits', 'size', 'scaled', 'whole'].map((part) => `${name}_${part}`);
  const rest = isSigned ? `(${bits} & 0x7fffffffu)` : bits;
  return [
    `let ${bits} = bitcast<u32>(${value});`,
    `let ${size} = bitcast<f32>(select(min(${rest}, 0x3f800000u), 0u, ${rest} > 0x7f800000u));`,
    `let ${scaled} = ${size} * ${2 ** digits}f;`,
    `let ${whole} = u32(round(${scaled})) - u32(${scaled} - round(${scaled}) + 0.5f < ${size});`,
    `let ${name} = ${isSigned ? `select(${whole}, 0u - ${whole}, ${bits} >= 0x80000000u)` : whole};`,
  ];
}

/** `norm` is WGSL's name for the normalised kind, if it is one. */
function packingFor(bits: number, norm?: string): Packing {
  const perWord = 32 / bits;
  const isSigned = norm === 'snorm';
  const mask = `${2 ** bits - 1}u`;
  const [wordOf, shiftOf] = [
    (at: string): string => `(${at}) / ${perWord}u`,
    (at: string): string => `((${at}) % ${perWord}u * ${bits}u)`,
  ];
  return {
    load: (words, field, index, name) =>
      loadValues(field, name, (k) => {
        const at = addressOf(field, index, k);
        const low = `${words.read(wordOf(at))} >> ${shiftOf(at)}`;
        return norm ? `unpack${perWord}x${bits}${norm}(${low}).x` : `(${low}) & ${mask}`;
      }),
    store: (array, field, index, values) =>
      values.flatMap((value, k) => {
        const at = addressOf(field, index, k);
        const low = norm ? `${field.operand.name}_fixed${k}` : value;
        const change = `((${atomicWords(array).read(wordOf(at))} >> ${shiftOf(at)}) ^ ${low}) & ${mask}`;
        return [
          ...(norm ? roundingOf(value, low, isSigned ? bits - 1 : bits, isSigned) : []),
          `atomicXor(&${array}[${wordOf(at)}], (${change}) << ${shiftOf(at)});`,
        ];
      }),
  };
}

function vertexElement(type: string, Stored: StoredArrayConstructor): PackedElement & ElementType<never, never> {
  const [, family, digits] = /(\D+)(\d+)/.exec(type)!;
  const [bits, isWhole, isSigned] = [Number(digits), family === 'uint', family === 'snorm'];
  const top = 2 ** (isSigned ? bits - 1 : bits) - 1;
  const [least, most] = [isSigned ? -1 : 0, isWhole ? top : 1];
  const toStored = (value: number): number =>
    isWhole ? value : roundToEven(Math.min(Math.max(value, least), 1) * top);

  function encode(name: string, values: ArrayLike<number>): StoredArray {
    if (!Array.isArray(values)) checkNumbers(name, values, Stored.name);
    if (show(values) === Stored.name) return values as StoredArray;
    const stored = new Stored(values.length);
    for (let k = 0; k < values.length; k++) {
      const value = values[k];
      if (typeof value !== 'number' || !(value >= least && value <= most) || (isWhole && value % 1)) {
        fail(
          'type',
          `${name}[${k}] is ${show(value)}, and ${type} holds ${least} to ${most}. Mend it, or pass stored bits as ${Stored.name}.`,
        );
      }
      stored[k] = toStored(value);
    }
    return stored;
  }

  return {
    name: type,
    bytes: bits / 8,
    wordType: 'u32',
    numberType: isWhole ? 'u32' : 'f32',
    Stored,
    encode,
    toValue: (stored) => (isWhole ? stored : Math.max(stored / top, -1)),
    toStored,
    access: narrowAccess,
    packing: packingFor(bits, isWhole ? undefined : family),
  };
}

/**
 * The `type` for whole numbers of 8 bits, computed in u32.
 * @example
 * ctx.wrap(vertices, { layout: 'scalar', type: uint8, offset: 24, stride: 32 });
 */
export const uint8: ElementType<ReturnType<Uint8Array['slice']>, Uint32Array> = /* @__PURE__ */ vertexElement(
  'uint8',
  Uint8Array,
);

/**
 * The `type` for whole numbers of 16 bits, computed in u32.
 * @example
 * ctx.upload(indices, { layout: 'scalar', type: uint16 });
 */
export const uint16: ElementType<ReturnType<Uint16Array['slice']>, Uint32Array> = /* @__PURE__ */ vertexElement(
  'uint16',
  Uint16Array,
);

/**
 * The `type` for 0 to 1 in 8 bits, computed in f32.
 * @example
 * ctx.wrap(vertices, { layout: 'scalar', type: unorm8, offset: 28, stride: 32 });
 */
export const unorm8: ElementType<ReturnType<Uint8Array['slice']>, Float32Array> = /* @__PURE__ */ vertexElement(
  'unorm8',
  Uint8Array,
);

/**
 * The `type` for 0 to 1 in 16 bits, computed in f32.
 * @example
 * ctx.upload(weights, { layout: 'scalar', type: unorm16 });
 */
export const unorm16: ElementType<ReturnType<Uint16Array['slice']>, Float32Array> = /* @__PURE__ */ vertexElement(
  'unorm16',
  Uint16Array,
);

/**
 * The `type` for −1 to 1 in 8 bits, computed in f32.
 * @example
 * ctx.wrap(normals, { layout: 'vec3-padded', type: snorm8 });
 */
export const snorm8: ElementType<ReturnType<Int8Array['slice']>, Float32Array> = /* @__PURE__ */ vertexElement(
  'snorm8',
  Int8Array,
);

/**
 * The `type` for −1 to 1 in 16 bits, computed in f32.
 * @example
 * ctx.wrap(rotations, { layout: 'quaternion', type: snorm16 });
 */
export const snorm16: ElementType<ReturnType<Int16Array['slice']>, Float32Array> = /* @__PURE__ */ vertexElement(
  'snorm16',
  Int16Array,
);
