import { CttmError, quote } from './errors';

// Reads the JSON of other people's protocols, which ignore unknown fields. `path` is what a refusal calls the value.

export type Fields = Record<string, unknown>;

export function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function refuse(path: string, wanted: string, value: unknown): never {
  throw new CttmError(
    'invalid',
    value === undefined ? `${path} is missing.` : `${path} must be ${wanted}, not ${quote(value)}.`,
  );
}

export function readObject(value: unknown, path: string): Fields {
  return isObject(value) ? value : refuse(path, 'an object', value);
}

/** Many JSON libraries write null for what is absent. */
export function readOptionalObject(value: unknown, path: string): Fields {
  return readObject(value ?? {}, path);
}

export function readText(value: unknown, path: string): string {
  return typeof value === 'string' ? value : refuse(path, 'a string', value);
}

/** Gives back as text what has been parsed as JSON. */
export function asWritten(json: unknown): string {
  try {
    return JSON.stringify(json);
  } catch {
    throw new CttmError('invalid', 'The body is nested too deeply to be read.');
  }
}
