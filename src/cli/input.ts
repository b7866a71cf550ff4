import { createReadStream } from 'node:fs';
import { FILE_LIMITS } from '../files/limits';
import { CttmError } from '../base/errors';

const FAULTS: Record<string, string> = {
  ENOENT: 'There is no such file.',
  EISDIR: 'This is a folder. Name a file.',
  EACCES: 'You may not read this file.',
};

export const nameOfInput = (path: string): string => (path === '-' ? 'standard input' : path);

/** The bytes of a file, or of standard input for `-`. It stops once there are more than a file may have. */
export async function readInput(path: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  try {
    for await (const chunk of (path === '-' ? process.stdin : createReadStream(path)) as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      if ((length += chunk.length) > FILE_LIMITS.bytes) break;
    }
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new CttmError(code === 'ENOENT' ? 'not_found' : 'invalid', `${path}: ${FAULTS[code] ?? message}`);
  }
  return Buffer.concat(chunks);
}
