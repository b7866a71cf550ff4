import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { CttmError, quote } from '../../base/errors';
import { invalidAt } from '../../base/source-positions';
import { finish, type Work } from '../../base/work';
import { FILE_LIMITS, inMegabytes } from '../limits';

export interface Decoded {
  /** Without a byte-order mark, and with every line ended by a line feed. */
  text: string;
  /** Says what was assumed, if anything was. */
  note?: string;
}

export interface Decoding {
  /** What the user says that it is. A byte-order mark counts for more. */
  encoding?: string;
  /** Takes bytes that are not Unicode as Windows-1252, if they read as Western text. */
  mayAssume?: boolean;
}

const SLICE = 4_096;
const MARKS = { efbbbf: 'utf-8', fffe0000: 'utf-32le', '0000feff': 'utf-32be', fffe: 'utf-16le', feff: 'utf-16be' };
const WORKBOOKS = /^(504b0304|d0cf11e0)/;

/** What another code page, or UTF-8 mixed in, looks like when it is read as Windows-1252. */
const NOT_WESTERN =
  /[\ufffd‚ƒ„†‡ˆ‰‹›˜¤¦¨¯¸¢]|[^\0-\x7f\xa0]{4}|[\xc2-\xc5][^\0-\x7f\xc0-\xff]|\p{L}[¡£¥±³¹¼-¿×÷…•“]\p{L}|\p{Ll}[ŽŠŒŸ]/u;

const REMEDY = 'Save the file as UTF-8, or name its encoding with --encoding, such as windows-1250 or shift_jis.';

/** Files start with ASCII, whose zero bytes give away a wide encoding that has no mark. */
function wideEncodingOf(bytes: Buffer): string | undefined {
  const zeros = [0, 1, 2, 3].map((at) => (bytes[at] === 0 ? '0' : 'x')).join('');
  return { x000: 'utf-32le', '000x': 'utf-32be', x0x0: 'utf-16le', '0x0x': 'utf-16be' }[zeros];
}

function spotOf(text: string, index: number): { line: number; word: string } {
  const before = text.slice(0, index);
  const word = `${/[^\s,;"]*$/.exec(before.slice(-30))?.[0]}${/^.[^\s,;"]{0,30}/s.exec(text.slice(index))?.[0]}`;
  return { line: before.split('\n').length, word: quote(word) };
}

/** Drops a byte-order mark and DOS's closing Ctrl-Z, and ends each line with a line feed. */
export function* tidy(raw: string): Work<string> {
  const text = raw.slice(raw.search(/[^\ufeff]|$/), raw.endsWith('\x1a') ? -1 : undefined);
  if (!text.includes('\r')) return text;
  const slices: string[] = [];
  for (let from = 0, to; from < text.length; from = to) {
    to = from + SLICE;
    to += /^\r?\n/.exec(text.slice(to, to + 2))?.[0].length ?? 0;
    slices.push(text.slice(from, to).replace(/\r\r?\n|\r/g, '\n'));
    yield;
  }
  return slices.join('');
}

function assumeWestern(bytes: Buffer): Decoded {
  const text = finish(tidy(iconv.decode(bytes, 'windows-1252')));
  const odd = text.search(NOT_WESTERN);
  const { line, word } = spotOf(text, odd < 0 ? text.search(/[^\0-\x7f]/) : odd);
  if (odd >= 0) throw invalidAt({ line }, `This is not UTF-8, and as Windows-1252 it would read ${word}. ${REMEDY}`);
  return {
    text,
    note: `It is not UTF-8, and was read as Windows-1252, so that line ${line} has ${word}. If that is wrong, use --encoding.`,
  };
}

/** The one place where the bytes of any file become text. */
export function decode(input: Uint8Array, { encoding, mayAssume }: Decoding = {}): Decoded {
  if (input.length > FILE_LIMITS.bytes) {
    throw new CttmError('limit', `A file may be at most ${inMegabytes(FILE_LIMITS.bytes)}. Split it.`);
  }
  if (encoding !== undefined && (!iconv.encodingExists(encoding) || /^(base64|hex)$/i.test(encoding))) {
    throw new CttmError('invalid', `${quote(encoding)} is not a known encoding. Use one such as windows-1252.`);
  }
  const bytes = Buffer.from(input.buffer, input.byteOffset, input.length);
  const start = bytes.toString('hex', 0, 4);
  if (WORKBOOKS.test(start)) {
    throw new CttmError('invalid', 'This is a workbook or an archive, not text. Save a sheet as "CSV UTF-8".');
  }
  const marked = Object.entries(MARKS).find(([mark]) => start.startsWith(mark))?.[1];
  const known = marked ?? encoding ?? wideEncodingOf(bytes);
  if (!known && mayAssume && !isUtf8(bytes)) return assumeWestern(bytes);

  const name = known ?? 'utf-8';
  const isPlainUtf8 = /^utf-?8$/i.test(name) && isUtf8(bytes);
  const text = finish(tidy(isPlainUtf8 ? bytes.toString() : iconv.decode(bytes, name)));
  const broken = text.search(isPlainUtf8 ? /\0/ : /[\0\ufffd]/);
  if (broken < 0) return { text };
  const { line, word } = spotOf(text, broken);
  throw invalidAt({ line }, `This is not ${name.toUpperCase()} text, near ${word}. ${REMEDY}`);
}
