// The one step with an effect: `['deposit', place, value, …]` adds a value to a place of the stage's result, and gives 0.
// Its other operands only keep it apart from an equal deposit, and inside the loops that it must be repeated in.
import { operation } from './operations.js';

/** Where the CPU's deposits go. */
let account: { [place: number]: number } = [];

export const deposit = /* @__PURE__ */ operation('deposit', {
  wgsl: 'deposit($0, $1)',
  evaluate(at, amount) {
    if (amount !== 0) account[at] += amount;
    return 0;
  },
});

/** Runs a program on the CPU, with its deposits added to `sums`. */
export function depositingTo(sums: { [place: number]: number }, run: () => void): void {
  account = sums;
  try {
    run();
  } finally {
    account = [];
  }
}
