// The usual access: the binding is an array of structs that mirror the caller's, and a matrix moves
// as one member. That is one bounds check where word access has nine, and it tells the compiler the
// alignment, so that it can use wide loads. It needs one stride, and members that do not half overlap.
// A padded matrix is stored column by column, since Metal and D3D12 overwrite the padding of a mat3x3f.
import { runsOf } from '../../data/layouts.js';
import { gcd, range, roundDown, roundUp } from '../../integers.js';
import { ALIGNMENT, type Field, type Binding } from '../bindings.js';
import { block } from '../text.js';
import { startAt, type Access } from './access.js';

/** Longer records are left to word access, to keep struct types small. */
const MAX_STRIDE = 4096;

interface Member {
  /** Its first byte in the record, and its length in bytes. */
  readonly at: number;
  readonly bytes: number;
  readonly type: string;
  /** The words of the element that it holds, and how to reach the k-th of them. */
  readonly words: readonly number[];
  subscript(k: number): string;
}

function membersOf({ operand: { view }, origin }: Field, start: number, writable: boolean): Member[] {
  const { element, layout, stride } = view;
  const phase = (((origin - start) % stride) + stride) % stride;
  const perValue = element.bytes / 4;
  const runs = runsOf(layout).map(([first, length]) => range(length * perValue).map((k) => first * perValue + k));
  const aligned = element.name === 'f32' && !(phase % 16) && !(stride % 16);
  if (aligned && runs.length === 3 && !writable) {
    return [
      {
        at: phase,
        bytes: 48,
        type: 'mat3x3f',
        words: runs.flat(),
        subscript: (k) => `[${Math.floor(k / 3)}][${k % 3}]`,
      },
    ];
  }
  return runs.map((words) => {
    const { length } = words;
    if (aligned && (length === 12 || length === 16)) {
      // Columns of four have no padding.
      return {
        at: phase,
        bytes: 4 * length,
        type: `mat${length / 4}x4f`,
        words,
        subscript: (k) => `[${k >> 2}][${k & 3}]`,
      };
    }
    const type = aligned && (length === 3 || length === 4) ? `vec${length}f` : `array<${element.wordType}, ${length}>`;
    return { at: phase + 4 * words[0], bytes: 4 * length, type, words, subscript: (k) => `[${k}]` };
  });
}

/** The members of the struct, with filler between them; nothing if they cannot form one. */
function declareMembers(members: readonly Member[], stride: number): string[] | undefined {
  const lines: string[] = [];
  let used = 0;
  const fillTo = (at: number): void => {
    if (at > used) lines.push(`skip${used}: array<u32, ${(at - used) / 4}>,`);
  };
  for (const { at, bytes, type } of members.toSorted((x, y) => x.at - y.at)) {
    const line = `at${at}: ${type},`;
    if (line === lines.at(-1)) continue;
    if (at < used || at + bytes > stride) return undefined;
    fillTo(at);
    lines.push(line);
    used = at + bytes;
  }
  fillTo(stride);
  return lines;
}

function recordsFrom(array: string, binding: Binding, start: number, stride: number): Access | undefined {
  const { fields, writable } = binding;
  const end = start + roundUp(binding.end - start, stride);
  const struct = declareMembers(
    fields.flatMap((field) => membersOf(field, start, writable)),
    stride,
  );
  if (!struct || !binding.allows(start, end)) return undefined;
  // A member that fills the record needs no struct.
  const [{ type, bytes }] = membersOf(fields[0], start, writable);
  const alone = bytes === stride;
  const item = alone ? type : `Record_${array}`;
  const firstOf = ({ operand, origin }: Field): ReturnType<typeof startAt> =>
    startAt(operand.name, Math.floor((origin - start) / stride));
  const place = (field: Field, index: string, member: Member): string =>
    `${array}[${firstOf(field).plus}${index}]${alone ? '' : `.at${member.at}`}`;
  return {
    start,
    end,
    item,
    source: alone ? [] : block(`struct ${item}`, struct),
    uniforms: fields.flatMap((field) => firstOf(field).uniforms),
    pastEnd(invocations) {
      const last = fields.find(({ operand, origin }) => !operand.reach && origin + invocations * stride >= end);
      return last && `${firstOf(last).plus}i >= arrayLength(&${array})`;
    },
    load(field, index, name) {
      const values: string[] = [];
      const lines = membersOf(field, start, writable).map((member, n) => {
        member.words.forEach((word, k) => (values[word] = `${name}_${n}${member.subscript(k)}`));
        return `let ${name}_${n} = ${place(field, index, member)};`;
      });
      return { lines, values };
    },
    store(field, index, words) {
      return membersOf(field, start, writable).map(
        (member) => `${place(field, index, member)} = ${member.type}(${member.words.map((k) => words[k]).join(', ')});`,
      );
    },
  };
}

export function recordAccess(array: string, binding: Binding): Access | undefined {
  const views = binding.fields.map(({ operand }) => operand.view);
  const { stride } = views[0];
  if (stride > MAX_STRIDE || views.some((view) => view.stride !== stride || view.layout.planar)) {
    return undefined;
  }
  // Records most often begin at byte 0 of the buffer, or else at an aligned offset.
  const period = (stride * ALIGNMENT) / gcd(stride, ALIGNMENT);
  return (
    recordsFrom(array, binding, roundDown(binding.start, period), stride) ??
    recordsFrom(array, binding, binding.start, stride)
  );
}
