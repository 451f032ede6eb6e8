// Shows a failing program as a runnable module, with the expected and the found values in comments.
import { showCells } from './compare.js';
import { importsOf } from './execute.js';
import { ENTRIES, range } from './values.js';

export function printFailure({ program, source, targets, outcome, problem }) {
  const needsContext = program.runner !== 'cpu';
  const imports = [...importsOf(source), ...(needsContext ? ['createContext'] : [])].toSorted();
  const values = targets.flatMap(({ name, shape, cells }) => {
    const expected = `// ${name} expected: ${showCells(cells).join(', ')}`;
    if (!outcome.results) return [expected];
    const [found, size] = [outcome.results[name].values, ENTRIES[shape]];
    const shown = found.map((value) => (Number.isInteger(value) ? value : Number(value.toPrecision(7))));
    const elements = range(found.length / size).map((i) => shown.slice(i * size, (i + 1) * size).join(' '));
    return [expected, `// ${name} found:    ${elements.join(', ')}`];
  });
  return [
    `import { ${imports.join(', ')} } from 'rank23';`,
    ...(needsContext ? ['const ctx = await createContext();'] : []),
    source,
    'console.log(results);',
    ...problem.detail.split('\n').map((line) => `// ${line}`),
    ...values,
  ].join('\n');
}
