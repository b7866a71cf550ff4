import { CttmError, quote } from './errors';
import { readList } from './values';

const LONGEST_DOMAIN = 253;
export const MOST_DOMAINS = 100;

/** In lower case, and in Punycode where it is not ASCII. None if the text is no domain. */
function normalised(text: string): string | undefined {
  const isHost = text.length <= LONGEST_DOMAIN && !/[\s/\\?#%:@]/.test(text) && URL.canParse(`http://${text}`);
  const domain = isHost ? new URL(`http://${text}`).hostname : '';
  return domain.length <= LONGEST_DOMAIN && /^([a-z\d-]{1,63}\.)+[a-z][a-z\d-]{1,62}$/.test(domain)
    ? domain
    : undefined;
}

export function domainOfAddress(address: string): string | undefined {
  return address.includes('@') ? normalised(address.slice(address.lastIndexOf('@') + 1)) : undefined;
}

export function readDomains(value: unknown): string[] {
  return readList(value, 'domains', MOST_DOMAINS).map((each) => {
    const domain = typeof each === 'string' ? normalised(each) : undefined;
    if (domain) return domain;
    throw new CttmError(
      'invalid',
      `${quote(each)} is not a domain. Write what follows the "@" of an address, such as utsa.edu.`,
    );
  });
}
