// The access that always works: the binding is an array of words, and each word is addressed alone.
import type { Binding, Field } from '../bindings.js';
import { fixed } from '../kernel.js';
import { cast, loadValues, type Access } from './access.js';

/** Addresses count words, or values where those are smaller. */
const unitOf = ({ operand }: Field): number => Math.min(operand.view.element.bytes, 4);

/** The address of unit `k` of the element at `index`. */
export function addressOf(field: Field, index: string, k: number): string {
  const { name, view } = field.operand;
  const perValue = view.element.bytes / unitOf(field);
  const within = view.layout.planar ? `${Math.floor(k / perValue)}u * params.${name}_plane + ${k % perValue}` : k;
  return `params.${name} + ${index} * ${view.stride / unitOf(field)}u + ${within}u`;
}

/** How the array is declared and reached. */
export interface Words {
  readonly item: string;
  /** The type of what is read and written. */
  readonly wordType: string;
  read(index: string): string;
  write(index: string, value: string): string;
}

export const plainWords = (array: string, wordType: string): Words => ({
  item: wordType,
  wordType,
  read: (index) => `${array}[${index}]`,
  write: (index, value) => `${array}[${index}] = ${value};`,
});

export function flatAccess({ item, wordType, read, write }: Words, { fields, start, end }: Binding): Access {
  return {
    start,
    end,
    item,
    source: [],
    uniforms: fields.flatMap((field) => {
      const { name, view } = field.operand;
      const base = fixed(name, (field.origin - start) / unitOf(field));
      return view.layout.planar ? [base, fixed(`${name}_plane`, view.spacing / unitOf(field))] : [base];
    }),
    load: (field, index, name) =>
      loadValues(field, name, (k) =>
        cast(read(addressOf(field, index, k)), wordType, field.operand.view.element.wordType),
      ),
    store(field, index, values) {
      const { element } = field.operand.view;
      return values.flatMap((value, k) => write(addressOf(field, index, k), cast(value, element.wordType, wordType)));
    },
  };
}
