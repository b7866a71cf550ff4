import { createPrivateKey, X509Certificate } from 'node:crypto';
import { CttmError, quote } from '../base/errors';
import { readList, readOptions } from '../base/values';
import { webUrl } from './addresses';
import { SSO_LIMITS } from './limits';

const SHORTEST_SECRET_KEY = 32;

interface PemKeyPair {
  privateKey: string | Uint8Array;
  certificate: string | Uint8Array;
}

/** What the operator gives for every tenant's sign-in. Each process needs the same. */
export interface OperatorSsoOptions {
  /** Encrypts OpenID Connect client secrets. Of several, the first encrypts and all decrypt. */
  secretKey?: string | readonly string[];
  /** Hosts, as `name` or `name:port`, that may be fetched over plain HTTP or at a private address. */
  allowedHosts?: readonly string[];
  /** An RSA key and its certificate, in PEM. It signs SAML requests and decrypts assertions. Of several, the first signs and all decrypt. */
  keyPair?: PemKeyPair | readonly PemKeyPair[];
}

export interface KeyPair {
  /** PEM. */
  privateKey: string;
  /** Base64, as metadata holds it. */
  certificate: string;
}

export interface OperatorSso {
  secretKey: string[];
  allowedHosts: string[];
  keyPair: KeyPair[];
}

function readSecretKey(key: unknown): string {
  if (typeof key === 'string' && key.length >= SHORTEST_SECRET_KEY) return key;
  throw new CttmError(
    'invalid',
    `sso.secretKey must be at least ${SHORTEST_SECRET_KEY} random characters. Make one with: openssl rand -hex 32`,
  );
}

function readHost(host: unknown): string {
  const parts = typeof host === 'string' ? /^([^\s/:@?#*\\]+|\[[\da-f:.]+\])(:\d{1,5})?$/i.exec(host) : null;
  const url = parts && webUrl(`http://${parts[0]}`);
  if (url) return url.hostname + (parts[2] ?? '');
  throw new CttmError('invalid', `${quote(host)} is not a host. In sso.allowedHosts, write name or name:port.`);
}

function readKeyPair(value: unknown): KeyPair {
  const given = readOptions(value, ['privateKey', 'certificate'], 'sso.keyPair');
  const refuse = (fault: string): never => {
    throw new CttmError('invalid', `In sso.keyPair, ${fault}.`);
  };
  function parsed<T>(parse: (pem: Buffer) => T, pem: unknown, fault: string): T {
    try {
      return parse(Buffer.from(pem as string));
    } catch {
      return refuse(fault);
    }
  }
  const key = parsed(createPrivateKey, given.privateKey, 'privateKey must be the text of a PEM key with no password');
  const certificate = parsed((pem) => new X509Certificate(pem), given.certificate, 'certificate must be PEM text');
  if (key.asymmetricKeyType !== 'rsa' || (key.asymmetricKeyDetails?.modulusLength ?? 0) < 2048) {
    refuse('privateKey must be an RSA key of 2048 bits or more');
  }
  if (!certificate.checkPrivateKey(key)) refuse('certificate is not that of privateKey');
  return {
    privateKey: key.export({ type: 'pkcs8', format: 'pem' }).toString(),
    certificate: certificate.raw.toString('base64'),
  };
}

export function readOperatorSso(value: unknown): OperatorSso {
  const given = readOptions(value, ['secretKey', 'allowedHosts', 'keyPair'], 'sso');
  return {
    secretKey: readList([given.secretKey ?? []].flat(), 'sso.secretKey', 10).map(readSecretKey),
    allowedHosts: readList(given.allowedHosts ?? [], 'sso.allowedHosts', 1_000).map(readHost),
    keyPair: readList(
      given.keyPair === undefined ? [] : [given.keyPair].flat(),
      'sso.keyPair',
      SSO_LIMITS.keyPairs,
    ).map(readKeyPair),
  };
}
