import { createReadStream } from 'node:fs';
import { FILE_LIMITS } from '../files/limits';
import { roleOn } from '../authority/app-names';
import { CttmError, quote } from '../base/errors';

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

/** An option's object: JSON, or `@` and a file that holds it. */
export async function readObject(given: string | undefined, option: string): Promise<object | undefined> {
  if (given === undefined) return undefined;
  const text = given.startsWith('@') ? new TextDecoder().decode(await readInput(given.slice(1))) : given;
  try {
    const value: unknown = JSON.parse(text);
    if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value;
  } catch {
    // Its message would not say which option is meant.
  }
  throw new CttmError('invalid', `${option} must be an object in JSON, such as '{"owner":"bob@UTSA"}', or @FILE.`);
}

/** Reads `project:12`. All after the first colon is the app's own id. */
export function readResourceName(given: string): { type: string; id: string } {
  const [, type, id] = /^([^:]+):(.+)$/s.exec(given) ?? [];
  if (type && id) return { type, id };
  throw new CttmError('invalid', `${quote(given)} names no resource. Write its type and its id, as in project:12.`);
}

/** A role, on the resource of `--on` if there is one. An empty `--on` is refused, and never means the whole role. */
export function withResource(role: string, on: string | undefined): string {
  if (on === undefined) return role;
  const { type, id } = readResourceName(on);
  return roleOn(role, type, id);
}
