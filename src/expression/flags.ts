// Whether an element has a value. That is never told from a number, which a later comparison or cast would hide, and
// which a compiler may assume is no NaN. It is two conditions, until an output is stored.
import { Builder } from '../ir/builder.js';
import type { Term, Value } from '../ir/instructions.js';
import { and, conditionIfElse, not, or } from '../ir/terms.js';

export interface Flags<X = Value> {
  /** False where the element is missing, through a gather out of range. A job then leaves its outputs as they were. */
  readonly present: X;
  /** False where it is invalid, through a term or a source that had no value. It is then stored as NaN, unless it is missing. */
  readonly valid: X;
}

export const OK: Flags = { present: true, valid: true };

export const isOk = ({ present, valid }: Flags<Term>): Term => and(present, valid);

export const buildFlags = (builder: Builder, { present, valid }: Flags<Term>): Flags => ({
  present: builder.build(present, 'u32'),
  valid: builder.build(valid, 'u32'),
});

export const worstOf = (builder: Builder, all: readonly Flags<Term>[]): Flags =>
  all.reduce<Flags>(
    (x, y) =>
      y.present === true && y.valid === true
        ? x
        : buildFlags(builder, { present: and(x.present, y.present), valid: and(x.valid, y.valid) }),
    OK,
  );

/** Those of the side that is taken, unless what chooses it has no value. */
export const flagsOfChoice = (chooser: Flags, condition: Term, yes: Flags<Term>, no: Flags<Term>): Flags<Term> => ({
  present: and(chooser.present, or(not(chooser.valid), conditionIfElse(condition, yes.present, no.present))),
  valid: and(chooser.valid, conditionIfElse(condition, yes.valid, no.valid)),
});

/** The condition that a value or its flags depend on a loop that is overrun. */
export const overran = (entries: readonly Value[], { present, valid }: Flags): Term => ({
  tag: 'overran',
  type: 'bool',
  values: [...entries, present, valid],
});
