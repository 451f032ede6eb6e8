// Sums, extremes and their indices over a range, within one element.
import { fail } from '../errors.js';
import { toNode, scalarTypeOf, type Node } from '../expression/node.js';
import { summed } from '../ir/loops.js';
import type { Atom, Term } from '../paper/program.js';
import { OpenLoop } from '../expression/loops.js';

export type Extreme = 'minimum' | 'maximum';
export type Search = 'argmin' | 'argmax';

export const EXTREME_OF: Readonly<Record<Search, Extreme>> = { argmin: 'minimum', argmax: 'maximum' };

/** An operand that a word can combine. Only sums take complex numbers, and only scalars have one best index. */
export function toTerms(word: string, label: string, value: unknown): Node {
  const hint = 'entry, length or dot to rank it';
  const terms = toNode(label, value, word in EXTREME_OF ? ['scalar'] : undefined, { vector: hint, matrix: hint });
  if (word !== 'sum' && terms.kind === 'complex') {
    fail('type', `${word} has no meaning for complex numbers. Give it f32 or i32 or u32 data, such as abs(z).`);
  }
  return terms;
}

function open(word: string, range: unknown, body: unknown): [OpenLoop, Node] {
  const loop = new OpenLoop(word, range, body);
  return [loop, toTerms(word, `What the body of ${word} gives`, (body as (k: Node) => unknown)(loop.counter))];
}

function combined(word: 'sum' | Extreme, loop: OpenLoop, terms: Node): Node {
  const { shape, kind } = terms;
  const each = (turn: Atom, entry: Atom): Term => {
    if (kind === 'complex') return ['pair', ['sum', turn, ['re', entry]], ['sum', turn, ['im', entry]]];
    return word === 'sum' ? summed(turn, entry) : [word, turn, entry];
  };
  return loop.close([terms], { shape, kind, lower: ([[turn], entries]) => entries.map((entry) => each(turn, entry)) });
}

export const combineWithin = (word: 'sum' | Extreme, range: unknown, body: unknown): Node =>
  combined(word, ...open(word, range, body));

export function searchWithin(word: Search, range: unknown, body: unknown): { index: Node; value: Node } {
  const [loop, terms] = open(word, range, body);
  const own = scalarTypeOf(terms.kind);
  const lower: Node['lower'] = ([[turn], [entry]], { builder }) => [builder.bind([word, turn, entry], own)];
  return {
    index: loop.close([terms], { shape: 'scalar', kind: 'u32', operandTypes: [own], lower }),
    value: combined(EXTREME_OF[word], loop, terms),
  };
}
