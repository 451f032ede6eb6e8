// A Jupyter notebook, as it is saved: JSON with each line of a cell on a line of the file.
import { fail } from '../../../errors.js';

function stringIn(line: string): string | undefined {
  try {
    return String(JSON.parse(line.replace(/,$/, ''))).replaceAll('\n', '');
  } catch {
    return undefined;
  }
}

/** The code of a notebook with all else left blank, so that lines keep their numbers. Any other text stays as it is. */
export function codeOf(text: string): string {
  if (!/^\s*\{/.test(text) || !/"cell_type": ?"/.test(text)) return text;
  let [isCode, inSource] = [false, false];
  const lines = text.split(/\r\n?|\n/).map((raw) => {
    const line = raw.trim();
    if (line.startsWith('"cell_type":')) isCode = line.includes('"code"');
    const code = inSource ? stringIn(line) : undefined;
    inSource = code !== undefined || (isCode && line === '"source": [');
    return code ?? '';
  });
  return lines.some(Boolean)
    ? lines.join('\n')
    : fail(
        'scheme',
        'The file is a notebook, and no code is found in it. Paste the cell with the scheme into a text file.',
      );
}
