// Maple, as in Sedoglavic's catalogue: TriadSet([Triad([Matrix(2, 3, [[…], …]), …]), …]). Without the
// names of its constructors, that is a list of products. The statements round it are not needed.
import { failAt, type Line } from './text.js';

const OPENING = /\bTriadSet\s*\(/;

export const opensTriadSet = ({ text }: Line): boolean => OPENING.test(text);

/** The lines of the list inside the TriadSet. */
export function triadLists(lines: readonly Line[]): Line[] {
  const triadLines = lines.slice(lines.findIndex(opensTriadSet));
  const text = triadLines.map((line) => line.text).join('\n');
  const { index, 0: opening } = OPENING.exec(text)!;
  const body = text.slice(index + opening.length);
  let depth = 1;
  for (const bracket of body.matchAll(/[()]/g)) {
    if ((depth += bracket[0] === '(' ? 1 : -1)) continue;
    const lists = body
      .slice(0, bracket.index)
      .replace(/\bMatrix\s*\((?:\s*\d+\s*,\s*\d+\s*,)?|\bTriad\s*\(|\)/g, (found) => found.replace(/.+/g, ''));
    if (!lists.trim()) break;
    return lists.split('\n').map((rest, k) => ({ ...triadLines[k], text: rest }));
  }
  return failAt(
    lines.length,
    `the TriadSet of line ${triadLines[0].number} is empty or not closed. Check that the file is complete.`,
  );
}
