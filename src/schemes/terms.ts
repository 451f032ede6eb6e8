import type { Term } from '../paper/program.js';

/** Every name in a term, with its repeats. */
export const namesIn = (term: Term): string[] =>
  typeof term === 'object' ? term.slice(1).flatMap(namesIn) : typeof term === 'string' ? [term] : [];
