// Executes the source of a program against the library, in Node or in a page.
import * as rank23 from 'rank23';

const AsyncFunction = (async () => {}).constructor;
export const TYPES = { Float32Array: 'f32', Int32Array: 'i32', Uint32Array: 'u32' };

/** The exports of the library that a source text uses. */
export const importsOf = (source) =>
  [...new Set(source.match(/(?<![.'\w])\w+(?![\w:])/g))].filter((name) => Object.hasOwn(rank23, name));

/** Gives { results }, with the type and the values of each array, or { error }, with the message of what was thrown. */
export async function execute(source, ctx, replacements) {
  const run = new AsyncFunction(`{ ${importsOf(source).join(', ')} }`, 'ctx', `${source}\nreturn results;`);
  try {
    const arrays = Object.entries(await run({ ...rank23, ...replacements }, ctx));
    return {
      results: Object.fromEntries(
        arrays.map(([name, array]) => [name, { type: TYPES[array.constructor.name], values: [...array] }]),
      ),
    };
  } catch (error) {
    return { error: `${error.name}: ${error.message}` };
  }
}
