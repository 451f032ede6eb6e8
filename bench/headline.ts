// The five figures that open the manual's page on performance, picked from the tables of a whole run.
import { times, type Table } from './table.js';

export function headlineOf(tables: readonly Table[]): Table {
  /** The ratios in one column, of the rows that begin with `start`. */
  function figures(id: string, column: string, ...start: string[]): number[] {
    const table = tables.find((found) => found.id === id);
    const found = table?.rows
      .filter((row) => start.every((cell, k) => row[k] === cell) && !row[0].startsWith('…'))
      .map((row) => parseFloat(row[table.columns.indexOf(column)]));
    if (!found?.length || found.some(Number.isNaN))
      throw new Error(`The results have no '${column}' in the table '${id}'. Measure all of them anew.`);
    return found;
  }
  const one = (...place: Parameters<typeof figures>): string => times(figures(...place)[0]);
  const overFloor = (kernel: string): string => one('product', 'Time ÷ floor', 'packed', kernel);
  const ofJax = (mode: string): string => one('peers-targets', 'Their time ÷ ours', `jax-js ${mode}`);
  const recipes = ['recipes', 'stages'].flatMap((id) => figures(id, 'Default ÷ by hand'));
  const [gpu, cpu] = ['rank23', 'multiplyCpu'].map((column) => figures('peers-arrays', column, '2^20')[0]);
  return {
    id: 'headline',
    title: 'Five figures',
    columns: ['The time of', 'Over that of', 'Ratio'],
    rows: [
      [
        'A product',
        'A kernel that only adds the same buffers',
        `${overFloor('guarded')}, or ${overFloor('direct')} with \`algorithm: 'direct'\``,
      ],
      ['R·I·Rᵀ as one formula', 'The same as two jobs', one('fusion', 'Fused ÷ two', 'guarded')],
      [
        `${recipes.length} of the recipes`,
        'Kernels written by hand',
        `${times(Math.min(...recipes))} to ${times(Math.max(...recipes))}`,
      ],
      ['A product in jax-js', 'Ours', `${ofJax('resident')} resident, ${ofJax('arrays')} with arrays in and out`],
      ['`multiply`, with arrays in and out', '`multiplyCpu`', times(gpu / cpu)],
    ],
  };
}
