// What may happen to a call over arrays while it waits.
import { show } from '../check.js';
import { fail } from '../errors.js';
import { checkAttached } from './arrays.js';
import type { ArrayOperand } from './operands.js';

export interface StreamOptions {
  /** Stops the call, which rejects with the signal's reason. `out` may then hold some of the results. */
  signal?: AbortSignal;
  /** Called after each chunk with the elements done so far. */
  onProgress?: (done: number, total: number) => void;
}

/** Checks the options, and gives a function that throws once the call is aborted or an array has changed its size. */
export function watch({ signal, onProgress }: StreamOptions, arrays: readonly ArrayOperand[]): () => void {
  if (signal !== undefined && !signal?.throwIfAborted)
    fail('option', `signal is ${show(signal)}. Pass an AbortSignal.`);
  if (onProgress !== undefined && typeof onProgress !== 'function') {
    fail('option', `onProgress is ${show(onProgress)}. Pass a function.`);
  }
  const lengths = arrays.map(({ data }) => data.length);
  return () => {
    signal?.throwIfAborted();
    arrays.forEach(({ name, data }, k) => {
      checkAttached(name, data);
      if (data.length !== lengths[k]) {
        fail('length', `${name} was resized from ${lengths[k]} values. Leave it alone until the call settles.`);
      }
    });
  };
}
