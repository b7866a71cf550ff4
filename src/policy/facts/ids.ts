// How an app's own ids are written in names. Names ignore case, and still two ids never get one spelling.
import { CttmError, quote } from '../../base/errors';

/** An app's own id for a user, a tenant or a resource. */
export type Id = string | number | bigint | { toHexString(): string };

/** An id's exact text. */
export function readId(id: unknown): string {
  if (typeof id === 'string' && id !== '') return id;
  if (typeof id === 'bigint' || Number.isSafeInteger(id)) return String(id);
  const { toHexString } = (id ?? {}) as { toHexString?: unknown };
  if (typeof toHexString === 'function') return readId(toHexString.call(id));
  throw new CttmError(
    'invalid',
    `${quote(id)} is no id. Give a text that is not empty, a whole number or an ObjectId.`,
  );
}

// After "_" comes a letter for a capital, 0 or 1 for a character's code, 2 for nothing, and 3 for a digest.
function escaped(character: string): string {
  if (/[A-Z]/.test(character)) return `_${character.toLowerCase()}`;
  const code = character.charCodeAt(0);
  return code < 0x100 ? `_0${code.toString(16).padStart(2, '0')}` : `_1${code.toString(16).padStart(4, '0')}`;
}

function unescaped(escape: string): string {
  return escape.length === 2 ? escape.charAt(1).toUpperCase() : String.fromCharCode(parseInt(escape.slice(2), 16));
}

/** Most ids are spelt as they are. */
const NEEDS_NO_ESCAPE = /^(?!tenant\.)[a-z0-9][a-z0-9.-]*$/;

export function spellId(text: string): string {
  if (NEEDS_NO_ESCAPE.test(text)) return text;
  const plain = text.replace(/[^a-z0-9.-]/g, escaped);
  return /^(?!tenant\.)[a-z0-9]/.test(plain) ? plain : `0_2${plain}`;
}

/** The id that `spellId` writes in just this way, if there is one. */
export function idSpelt(spelling: string): string | undefined {
  if (NEEDS_NO_ESCAPE.test(spelling)) return spelling;
  const text = spelling.replace(/^0_2/, '').replace(/_(?:[a-z]|0[0-9a-f]{2}|1[0-9a-f]{4})/g, unescaped);
  return text !== '' && spellId(text) === spelling ? text : undefined;
}
