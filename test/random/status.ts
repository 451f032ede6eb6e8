// Whether an element has a value. Its state is ok, invalid or missing, and apart from that it may depend on an overrun
// loop. A status is { least, most, overrun }: the range of states that are acceptable, and whether it is overrun.
// `followsOverrun` marks one that is invalid because it is made from an overrun element of another expression.
// `followsDoubtfulIndex` marks one that is made from a gather whose index may have no value, and so may read nothing.

export const [OK, INVALID, MISSING] = [0, 1, 2];
export const [NO, MAYBE, YES] = [0, 1, 2];

export const status = (least, most = least, overrun = NO) => ({ least, most, overrun });
export const FINE = status(OK);

export const isFine = ({ most, overrun }) => most === OK && overrun === NO;
export const isNotOk = ({ least, overrun }) => least > OK || overrun === YES;

/** An operation has the greatest state of its operands. */
export function greatest(a, b) {
  if (a === FINE || b === FINE) return a === FINE ? b : a;
  const both = status(Math.max(a.least, b.least), Math.max(a.most, b.most), Math.max(a.overrun, b.overrun));
  return {
    ...both,
    followsOverrun: a.followsOverrun || b.followsOverrun,
    followsDoubtfulIndex: a.followsDoubtfulIndex || b.followsDoubtfulIndex,
  };
}

/** The state of a condition or an index if that is not ok, and otherwise the state of what it chose. */
export function chosenBy(chooser, chosen) {
  const both = greatest(chooser, chosen);
  return chooser.most === INVALID && both.least === MISSING ? { ...both, least: INVALID } : both;
}

/** A reduction or a gather takes any element that is not ok as invalid. */
export const crossed = (given) => ({
  ...status(isNotOk(given) ? INVALID : OK, INVALID),
  followsOverrun: given.followsOverrun || given.overrun !== NO,
  followsDoubtfulIndex: given.followsDoubtfulIndex,
});

export const needsOverrunLoop = ({ overrun, followsOverrun }) => overrun === YES || Boolean(followsOverrun);

/** A status, where a compiler could prove that the value of an overrun loop is not used. */
export const perhapsUnused = (given) => ({
  ...given,
  least: given.followsOverrun && given.least === INVALID ? OK : given.least,
  overrun: Math.min(given.overrun, MAYBE),
});
