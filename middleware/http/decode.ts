import { CttmError, quote } from '../../src/base/errors';

export function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new CttmError('invalid', `${quote(text)} is not valid percent-encoding. In a URL, write "%" as %25.`);
  }
}
