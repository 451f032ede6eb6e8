// The parts of the compiler that an app ships only if it has loops or gathers.
import type { LoopSupport } from '../expression/scheduler.js';
import { ALL_PASSES } from '../passes/index.js';
import { printLoop } from '../wgsl/loop.js';

export const LOOP_SUPPORT: LoopSupport = { passes: ALL_PASSES, printLoop };
