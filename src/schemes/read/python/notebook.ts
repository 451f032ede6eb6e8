// The code in a saved Jupyter notebook, or in a session that was copied with its prompts.
import { fail } from '../../../errors.js';

interface Cell {
  readonly cell_type?: unknown;
  /** One string, or one for each line. */
  readonly source?: unknown;
}

const PROMPT = /^(?:>>>|In \[\d+\]:)/m;
const PROMPTS = /^(?:>>>|In \[\d+\]:| *\.\.\.:|\.\.\.)/gm;

function codeCells(text: string): Cell[] {
  try {
    return (JSON.parse(text) as { cells: Cell[] }).cells.filter((cell) => cell.cell_type === 'code');
  } catch {
    return [];
  }
}

/** Any other text stays as it is. */
export function codeOf(text: string): string {
  if (!/^\s*\{/.test(text) || !/"cell_type": ?"/.test(text))
    return PROMPT.test(text) ? text.replace(PROMPTS, '') : text;
  const cells = codeCells(text).map(({ source }) => [source].flat().join(''));
  if (!cells.some(Boolean))
    fail(
      'scheme',
      'The file is a notebook that is damaged or has no code. Paste the cell with the scheme into a text file.',
    );
  return cells.join('\n');
}
