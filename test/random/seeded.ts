// The runs with a fixed seed that the test suites make.

export const SEED = 23;

/** The numbers of programs. A quick run is the beginning of the long one. */
export const QUICK = { cpu: 1200, compute: 50, jobs: 100 };
export const LONG = { cpu: 15_000, compute: 400, jobs: 1000 };
