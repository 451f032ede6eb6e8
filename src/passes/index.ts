// The passes that take a lowered formula to a program for a back end, in their order.
import type { Program } from '../ir/instructions.js';
import { eliminateDeadCode } from './dead-code.js';
import { groupGathers } from './group-gathers.js';
import { inlineCheapProducts, inlineComposites } from './inline.js';
import { nestLoops } from './nest-loops.js';
import type { Pass, Target } from './pass.js';
import { splitComplex } from './split-complex.js';

export type PassList = readonly (readonly [name: string, pass: Pass])[];

/** These are all that a program with no loop and no gather needs. */
export const ELEMENTWISE_PASSES: PassList = [
  ['inlineComposites', inlineComposites],
  ['eliminateDeadCode', eliminateDeadCode],
  ['inlineCheapProducts', inlineCheapProducts],
  ['splitComplex', splitComplex],
  ['eliminateDeadCode', eliminateDeadCode],
];

export const ALL_PASSES: PassList = /* @__PURE__ */ ELEMENTWISE_PASSES.concat([
  ['nestLoops', nestLoops],
  ['groupGathers', groupGathers],
]);

/** It is shown each program as it was lowered, and after each pass. */
export type PassObserver = (name: string, program: Program) => void;

/** Tests add the verifier here. Add one that prints, to see what a pass does. */
export const passObservers = new Set<PassObserver>();

export function runPasses(lowered: Program, target: Target, passes: PassList): Program {
  const observed = (name: string, program: Program): Program => {
    for (const observe of passObservers) observe(name, program);
    return program;
  };
  return passes.reduce((program, [name, pass]) => observed(name, pass(program, target)), observed('lower', lowered));
}
