// Runs a program over its arrays: compiled where the page allows that, and otherwise interpreted.
import { RecentlyUsed } from '../cache.js';
import { keyOf, type ArrayProgram } from '../expression/arrays.js';
import { compileLoop } from './compile.js';
import { interpretLoop } from './interpret.js';
import { stridesOf, type CpuSum, type ElementLoop } from './loop.js';

/** Elements per call of a loop. It keeps indices within 31 bits, and lets the engine swap in optimised code early. */
export const SLICE = 4096;

const loops = /* @__PURE__ */ new RecentlyUsed<ElementLoop>(128);

/** A policy reports each violation, so it is asked only once. */
let mayCompile = true;

function makeLoop(program: ArrayProgram): ElementLoop {
  try {
    if (mayCompile) return compileLoop(program);
  } catch (error) {
    // Only a policy throws an EvalError. A RangeError says that this one program is too large for the engine.
    if (error instanceof EvalError) mayCompile = false;
    else if (!(error instanceof RangeError)) throw error;
  }
  return interpretLoop(program);
}

export function runOnCpu(program: ArrayProgram, sums?: readonly CpuSum[]): void {
  const loop = loops.obtain(keyOf(program), () => makeLoop(program));
  const arrays = [...program.inputs, ...program.outputs];
  const strides = stridesOf(program);
  for (let start = 0; start < program.count; start += SLICE) {
    const count = Math.min(SLICE, program.count - start);
    loop(
      arrays.map(({ data }, k) =>
        data.subarray(start * strides[k], strides[k] ? (start + count) * strides[k] : undefined),
      ),
      count,
      start,
      sums,
    );
  }
}
