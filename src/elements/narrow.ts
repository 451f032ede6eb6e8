// A binding that holds values smaller than a word. It is an array of u32, and atomic if such values are written,
// since a neighbour may own the rest of a word. Each narrow type reaches its own fields, and other fields are
// reached word by word.
import type { Access } from '../wgsl/access/access.js';
import { flatAccess, plainWords, type Words } from '../wgsl/access/flat.js';
import type { Binding, Field } from '../wgsl/bindings.js';
import type { WgslElement } from '../wgsl/element.js';
import type { Loaded } from '../wgsl/kernel.js';

export interface Packing {
  /** The functions that `store` calls. */
  readonly helpers?: readonly string[];
  load(words: Words, field: Field, index: string, name: string): Loaded;
  store(array: string, field: Field, index: string, values: string[]): string[];
}

export interface PackedElement extends WgslElement {
  readonly packing: Packing;
}

export const atomicWords = (array: string): Words => ({
  item: 'atomic<u32>',
  wordType: 'u32',
  read: (index) => `atomicLoad(&${array}[${index}])`,
  write: (index, value) => `atomicStore(&${array}[${index}], ${value});`,
});

const packingOf = ({ operand }: Field): Packing | undefined => (operand.view.element as Partial<PackedElement>).packing;

export function narrowAccess(array: string, binding: Binding): Access {
  const written = binding.fields.filter((field) => field.operand.written).flatMap((field) => packingOf(field) ?? []);
  const words = written.length ? atomicWords(array) : plainWords(array, 'u32');
  const others = flatAccess(words, binding);
  return {
    ...others,
    source: written.find(({ helpers }) => helpers)?.helpers ?? [],
    load: (field, index, name) => packingOf(field)?.load(words, field, index, name) ?? others.load(field, index, name),
    store: (field, index, values) =>
      packingOf(field)?.store(array, field, index, values) ?? others.store(field, index, values),
  };
}
