// Reading and writing for the command.
import { createReadStream, existsSync, writeFileSync } from 'node:fs';
import { fail } from '../errors.js';
import { readScheme, type Scheme } from '../schemes/index.js';
import { MAX_BYTES } from '../schemes/scheme.js';

export async function loadScheme(path: string | undefined): Promise<Scheme> {
  if (path === undefined) fail('option', 'No file is named. Name one, or - for standard input.');
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of (path === '-' ? process.stdin : createReadStream(path)) as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      // That is enough for the reader to refuse it, however much more there is.
      if ((size += chunk.length) > MAX_BYTES) break;
    }
  } catch (error) {
    fail(
      'option',
      `Cannot read ${path} (${(error as NodeJS.ErrnoException).code}). Name a file, or - for standard input.`,
    );
  }
  return readScheme(Buffer.concat(chunks));
}

/** Where the result goes. A file that exists is refused before any work is done. */
export function openOutput(path: string = '-'): (text: string) => void {
  if (path === '-') return (text) => process.stdout.write(text);
  if (existsSync(path)) fail('option', `${path} exists, and is not overwritten. Remove it, or name another file.`);
  return (text) => {
    try {
      writeFileSync(path, text, { flag: 'wx' });
    } catch (error) {
      fail(
        'option',
        `Cannot write ${path} (${(error as NodeJS.ErrnoException).code}). Name a new file in a folder that exists.`,
      );
    }
  };
}
