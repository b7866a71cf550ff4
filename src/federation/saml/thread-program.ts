import { SSO_LIMITS } from '../limits';

// node-saml decrypts with xml-encryption 3, which cannot read what Keycloak sends by default, and with
// one key only. It has no option for either. A worker thread has its own copy of each module, so here
// node-saml can be handed xml-encryption 6 without touching an app that uses node-saml too.

/** What the thread that verifies SAML runs. It is text, so that it needs no build under Jest or tsx. */
export const PROGRAM = String.raw`
const { promisify } = require('node:util');
const { parentPort, workerData: paths } = require('node:worker_threads');
const { SAML } = require(paths.saml);
const library = require(paths.samlXml);
const decryptAnew = promisify(require(paths.encryption).decrypt);
const decryptAsBefore = library.decryptXml;

// RSA 1.5 and Triple DES are refused before this. The flag lets AES-CBC through, which ADFS uses.
const ALLOW_CBC = { disallowDecryptionWithInsecureAlgorithm: false, warnInsecureAlgorithm: false };
const isTooComplex = (xml) =>
  /<!(DOCTYPE|ENTITY)/i.test(xml) ||
  [/<(?!\/)|=\s*["']/, /<\//].some((mark) => xml.split(mark).length > ${SSO_LIMITS.messageNodes + 1});

async function decrypt(xml, keys) {
  for (const key of keys) {
    const plain = await decryptAnew(xml, { key, ...ALLOW_CBC })
      // Version 3 also reads keys that were wrapped with a mask function other than the standard's.
      .catch(() => decryptAsBefore(xml, key))
      .catch(() => undefined);
    if (plain !== undefined && !isTooComplex(plain)) return plain;
  }
  throw new Error('It cannot be decrypted');
}

// Only a logout request with an EncryptedID comes here, and that is decrypted apart.
library.getNameIdAsync = async () => ({ value: 'encrypted' });

const TASKS = {
  decrypt: ({ text, keys }) => decrypt(text, keys),
  async response({ config, text }) {
    const { profile } = await new SAML(config).validatePostResponseAsync({ SAMLResponse: text });
    return { assertionXml: profile.getAssertionXml(), inResponseTo: profile.inResponseTo };
  },
  postedLogout: async ({ config, text }) => void (await new SAML(config).validatePostRequestAsync({ SAMLRequest: text })),
  redirectedLogout: async ({ config, text }) => void (await new SAML(config).validateRedirectAsync(text)),
};

parentPort.on('message', (job) => {
  library.decryptXml = (xml) => decrypt(xml, job.keys);
  TASKS[job.task](job).then(
    (value) => parentPort.postMessage({ value }),
    (error) => parentPort.postMessage({ error: String(error?.message) }),
  );
});`;
