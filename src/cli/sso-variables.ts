import { readFileSync } from 'node:fs';
import type { AuthorityOptions } from '../authority/options';
import { CttmError } from '../base/errors';

const listIn = (name: string): string[] => (process.env[name] ?? '').split(/[\s,]+/).filter(Boolean);

function fileIn(name: string): Buffer {
  const path = process.env[name];
  if (!path) throw new CttmError('invalid', `Set ${name} too: a key pair needs both its key and its certificate.`);
  try {
    return readFileSync(path);
  } catch (error) {
    // The value is not repeated, since it may be the key itself.
    const { code } = error as NodeJS.ErrnoException;
    throw new CttmError('invalid', `${name} must be the path of a PEM file, and it cannot be read (${code}).`);
  }
}

/** The `sso` option of `openAuthority`, from the environment. */
export function ssoFromVariables(): AuthorityOptions['sso'] {
  const hasKeyPair = Boolean(process.env.CTTM_SSO_KEY_FILE || process.env.CTTM_SSO_CERT_FILE);
  return {
    secretKey: listIn('CTTM_SSO_SECRET_KEY'),
    allowedHosts: listIn('CTTM_SSO_ALLOWED_HOSTS'),
    keyPair: hasKeyPair
      ? { privateKey: fileIn('CTTM_SSO_KEY_FILE'), certificate: fileIn('CTTM_SSO_CERT_FILE') }
      : undefined,
  };
}
