import { existsSync, readFileSync } from 'node:fs';
import { delimiter } from 'node:path';
import type { AuthorityOptions } from '../authority/options';
import { CttmError } from '../base/errors';

const listIn = (name: string): string[] => (process.env[name] ?? '').split(/[\s,]+/).filter(Boolean);

function fileAt(path: string | undefined, name: string): Buffer {
  if (!path) throw new CttmError('invalid', `Set ${name} too: a key pair needs both its key and its certificate.`);
  try {
    return readFileSync(path);
  } catch (error) {
    // The value is not repeated, since it may be the key itself.
    const { code } = error as NodeJS.ErrnoException;
    throw new CttmError('invalid', `${name} must be the path of a PEM file, and it cannot be read (${code}).`);
  }
}

/** One path, or several as PATH holds them. */
function pathsIn(name: string): string[] {
  const value = process.env[name] ?? '';
  return existsSync(value) ? [value] : value.split(delimiter).filter(Boolean);
}

function keyPairs(): { privateKey: Buffer; certificate: Buffer }[] {
  const [keys, certificates] = [pathsIn('CTTM_SSO_KEY_FILE'), pathsIn('CTTM_SSO_CERT_FILE')];
  return Array.from({ length: Math.max(keys.length, certificates.length) }, (_, at) => ({
    privateKey: fileAt(keys[at], 'CTTM_SSO_KEY_FILE'),
    certificate: fileAt(certificates[at], 'CTTM_SSO_CERT_FILE'),
  }));
}

/** The `sso` option of `openAuthority`, from the environment. */
export function ssoFromVariables(): AuthorityOptions['sso'] {
  return {
    secretKey: listIn('CTTM_SSO_SECRET_KEY'),
    allowedHosts: listIn('CTTM_SSO_ALLOWED_HOSTS'),
    keyPair: keyPairs(),
  };
}
