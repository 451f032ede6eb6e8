// From a file as people save it to clean lines. All decoding and tidying happens here, for every form.
import { show } from '../../check.js';
import { fail } from '../../errors.js';
import { rational, type Rational } from '../../program/rational.js';
import { MAX_BYTES } from '../scheme.js';

const MAX_LINES = 500_000;

export interface Line {
  readonly number: number;
  /** Trimmed, with no comment and no LaTeX. */
  readonly text: string;
  /** The comment, with its mark. */
  readonly comment: string;
}

export const failAt = (line: number, cause: string): never => fail('scheme', `Line ${line}: ${cause}`);

/** Text from a file, as a message may show it. */
export const quote = (text: string): string => show(text.replace(/\p{C}/gu, '?'));

function decode(bytes: Uint8Array): string {
  // Without a byte-order mark, UTF-16 shows in the zero byte of its first character.
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return new TextDecoder('utf-16le').decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // A legacy code page. Outside comments, only its dashes and its hard space can matter.
    return Array.from(bytes, (byte) => (byte === 0x96 || byte === 0x97 ? '-' : String.fromCharCode(byte))).join('');
  }
}

function withoutLatex(text: string): string {
  if (!/[\\&~$_]/.test(text)) return text.trim();
  return text
    .replace(/\\\\|\\h?phantom\{[^{}]{0,9}\}|\\(?:hline|left|right|(?:top|mid|bottom)rule)|[&~$]/g, ' ')
    .replace(/_\{(\d+)\}/g, '$1 ')
    .replace(/\\(?:cdot|times)/g, '*')
    .trim()
    .replace(/^\\[a-z].*/i, '');
}

export function toLines(source: string | Uint8Array | ArrayBuffer): Line[] {
  const input = show(source) === 'ArrayBuffer' ? new Uint8Array(source as ArrayBuffer) : source;
  if (typeof input !== 'string' && show(input) !== 'Uint8Array')
    fail('type', `The source is ${show(source)}. Pass a string or a Uint8Array.`);
  if ((input as string).length > MAX_BYTES)
    fail('limit', `The file is over the limit of ${MAX_BYTES} bytes (4 MB). Check that it is a scheme.`);
  const whole = (typeof input === 'string' ? input : decode(input as Uint8Array))
    .normalize('NFKC')
    .replace(/[\u2010-\u2015\u2212]/g, '-')
    .replace(/[×·⋅∗]/g, '*')
    .replace(/\u2044/g, '/')
    .replace(/[“”]/g, '"')
    .replace(/[\p{Cf}\cZ]/gu, '')
    .replace(/\r\n?|[\u2028\u2029]/g, '\n')
    .replaceAll('\\#', '#')
    // Block comments go, and keep their line breaks. Strings and line comments are passed over whole.
    .replace(/"[^"\n]*"|(?:#|%|\/\/).*|\(\*[^]*?(?:\*\)|$)|\/\*[^]*?(?:\*\/|$)/g, (found) =>
      /^.\*/.test(found) && /^[(/]/.test(found) ? found.replace(/.+/g, ' ') : found,
    );
  const lines = whole.split('\n', MAX_LINES + 1);
  if (lines.length > MAX_LINES)
    fail('limit', `The file is over the limit of ${MAX_LINES} lines. Check that it is a scheme, or join lines.`);
  return lines.map((raw, index) => {
    const at = raw.replace(/"[^"]*"/g, (found) => ' '.repeat(found.length)).search(/#|%|\/\//);
    const [text, comment] = at < 0 ? [raw, ''] : [raw.slice(0, at), raw.slice(at)];
    return {
      number: index + 1,
      text: text.includes('"') ? text.trim() : withoutLatex(text),
      comment: withoutLatex(comment),
    };
  });
}

/** An integer, a fraction such as 1/2, or a decimal. */
export function readNumber(text: string, line: number): Rational {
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
  const [, sign, whole, fraction = '', exponent = '0', divisor = '1'] = match;
  const power = Number(exponent) - fraction.length;
  if (Math.abs(power) > 30 || !Number(divisor))
    failAt(line, `${quote(text)} is out of range. Use a small integer or fraction.`);
  const ten = 10n ** BigInt(Math.abs(power));
  const value = rational(
    BigInt(sign + whole + fraction) * (power > 0 ? ten : 1n),
    BigInt(divisor) * (power > 0 ? 1n : ten),
  );
  if (!value.every((part) => Number.isSafeInteger(Number(part))))
    failAt(line, `${quote(text)} has too many digits. Write it as a fraction, such as 1/3.`);
  return value;
}
