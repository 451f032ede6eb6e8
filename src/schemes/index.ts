export { readScheme } from './read/index.js';
export { reduceScheme } from './reduce/index.js';
export { verifyScheme } from './report.js';
export { writeScheme } from './write.js';

export type { ReduceOptions, Reduction } from './reduce/index.js';
export type { Report } from './report.js';
export type { Scheme } from './scheme.js';
