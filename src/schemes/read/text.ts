// From a file as people save it to clean lines. All decoding and tidying happens here, for every form.
import { show } from '../../check.js';
import { fail, Rank23Error } from '../../errors.js';
import { rational, whole, type Rational } from '../proof/rational.js';
import { MAX_BYTES } from '../scheme.js';
import { decode } from './decode.js';
import { isRule, isTableHead, isTableRule, withoutLatex, withoutMarkdown } from './markup.js';
import { codeOf } from './python/notebook.js';

const MAX_LINES = 500_000;

export type Source = string | Uint8Array | ArrayBuffer;

export interface Line {
  readonly number: number;
  /** Trimmed, with no comment, LaTeX or Markdown. */
  readonly text: string;
  /** The comment, with its mark. */
  readonly comment: string;
}

export const failAt = (line: number, cause: string): never => fail('scheme', `Line ${line}: ${cause}`);

/** Text from a file, as a message may show it. */
export const quote = (text: string): string => show(text.replace(/\p{C}/gu, '?'));

/** Runs `work`, and gives the line to an error that lacks one. */
export function atLine<T>(line: number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof Rank23Error && !error.message.startsWith('Line ')) failAt(line, error.message);
    throw error;
  }
}

/** A Markdown table loses the line under its head, and the head too unless that is data. */
function withoutTableHeads(lines: readonly Line[]): Line[] {
  return lines.flatMap((line, at) => {
    if (isTableRule(line.text)) return at === lines.length - 1 ? { ...line, text: '' } : [];
    return isTableRule(lines[at + 1]?.text ?? '') && isTableHead(line.text) ? { ...line, text: '' } : line;
  });
}

export function toLines(source: Source): Line[] {
  const input = show(source) === 'ArrayBuffer' ? new Uint8Array(source as ArrayBuffer) : source;
  if (typeof input !== 'string' && show(input) !== 'Uint8Array')
    fail('type', `The source is ${show(source)}. Pass a string or a Uint8Array.`);
  // Decoding comes first, so that a large binary file is named as binary.
  const decoded = typeof input === 'string' ? input : decode((input as Uint8Array).subarray(0, MAX_BYTES));
  if ((input as string).length > MAX_BYTES)
    fail('limit', `The file is over the limit of ${MAX_BYTES} bytes (4 MB). Check that it is a scheme.`);
  const clean = codeOf(decoded.replace(/^\ufeff/, ''))
    .normalize('NFKC')
    .replace(/[\u2010-\u2015\u2212]/g, '-')
    .replace(/[×·⋅∗]/g, '*')
    .replace(/\u2044/g, '/')
    .replace(/[“”]/g, '"')
    // Invisible characters, and a terminal's colour codes.
    .replace(/[\p{Cf}\cZ]|(?![\t\n\r])\p{Cc}\[[\d;]{0,20}m/gu, '')
    .replace(/\r\n?|[\u2028\u2029]/g, '\n')
    .replaceAll('\\#', '#')
    // Block comments go, and keep their line breaks. Strings, line comments and Python's f(*x) are passed over whole.
    .replace(/"[^"\n]*"|(?:#|%|\/\/).*|\w\(\*+\w(?!.{0,200}\*\))|\(\*[^]*?(?:\*\)|$)|\/\*[^]*?(?:\*\/|$)/g, (found) =>
      /^[(/]\*/.test(found) ? found.replace(/.+/g, ' ') : found,
    );
  const lines = clean.split('\n', MAX_LINES + 1);
  if (lines.length > MAX_LINES)
    fail('limit', `The file is over the limit of ${MAX_LINES} lines. Check that it is a scheme, or join lines.`);
  return withoutTableHeads(lines.map(toLine));
}

function toLine(given: string, index: number): Line {
  // A table that is saved with every cell in quotes has its comments in them too.
  const raw = given.replace(/^"(#[^"]*)"[",;\t]*$/, '$1');
  const at = raw.replace(/"[^"]*"/g, (found) => ' '.repeat(found.length)).search(/#|%|\/\//);
  const [code, comment] = at < 0 ? [raw, ''] : [raw.slice(0, at), raw.slice(at)];
  const text = code.includes('"') ? code.trim() : withoutLatex(withoutMarkdown(code));
  return {
    number: index + 1,
    ...(isRule(text) ? { text: '', comment: '#' } : { text, comment: withoutLatex(comment) }),
  };
}

/** An integer, a fraction such as 1/2, or a decimal. */
export function readNumber(text: string, line: number): Rational {
  if (text === '0' || /^-?\d{1,9}$/.test(text)) return whole(Number(text));
  const match = /^([-+]?)(?=\.?\d)(\d{0,20})(?:\.(\d{0,20}))?(?:e([-+]?\d{1,2}))?(?:\/(\d{1,15}))?$/i.exec(text);
  if (!match) {
    if (/^[-+]?[\d/*]{0,20}(xi?\d?i?|eps(ilon)?|ε|λ)(\^-?\d)?$/.test(text)) {
      failAt(
        line,
        `${quote(text)} is a symbol, so this is an approximate scheme, right only in the limit. Use an exact scheme.`,
      );
    }
    return failAt(line, `${quote(text)} is not a number. Write coefficients like 1, -2, 0.5 or 1/2.`);
  }
  const [, sign, digits, fraction = '', exponent = '0', divisor = '1'] = match;
  const power = Number(exponent) - fraction.length;
  if (Math.abs(power) > 30 || !Number(divisor))
    failAt(line, `${quote(text)} is out of range. Use a small integer or fraction.`);
  const ten = 10n ** BigInt(Math.abs(power));
  const value = rational(
    BigInt(sign + digits + fraction) * (power > 0 ? ten : 1n),
    BigInt(divisor) * (power > 0 ? 1n : ten),
  );
  if (!value.every((part) => Number.isSafeInteger(Number(part))))
    failAt(line, `${quote(text)} has too many digits. Write it as a fraction, such as 1/3.`);
  return value;
}
