import { createRequire } from 'node:module';
import { parentPort } from 'node:worker_threads';
import { SAML, type SamlConfig } from '@node-saml/node-saml';
import { decrypt } from './decrypt';
import { parseMessage, signaturesOn } from './message';
import { withInheritedNamespaces } from './namespaces';
import type { Question, Results } from './thread';

// What the thread that verifies SAML runs. node-saml cannot read what Keycloak encrypts by default, takes one key
// only, and has no option for either. A worker thread has its own copy of each module, so two of the library's
// functions are replaced here without touching an app that uses it too. That is why its minor version is pinned.

const library = createRequire(__filename)('@node-saml/node-saml/lib/xml') as {
  decryptXml(xml: string): Promise<string>;
  getNameIdAsync(): Promise<{ value: string }>;
};

// Only a logout request with an EncryptedID comes here, and that is decrypted apart.
library.getNameIdAsync = () => Promise.resolve({ value: 'encrypted' });

const samlOf = ({ config }: Question): SAML => new SAML(config as SamlConfig);

async function verifyResponse(question: Question): Promise<Results['response']> {
  const response = parseMessage(Buffer.from(question.text, 'base64').toString());
  // A response's signature leaves out the declarations that only the hidden assertion uses, so anyone could change
  // them. If the response has none, the assertion's own signature covers every one that it inherits.
  const outer = signaturesOn(response).length > 0 ? [] : [response];
  library.decryptXml = async (xml) => {
    const encrypted = parseMessage(xml);
    return withInheritedNamespaces(await decrypt(encrypted, question.keys), [encrypted, ...outer]);
  };
  const { profile } = await samlOf(question).validatePostResponseAsync({ SAMLResponse: question.text });
  if (!profile?.getAssertionXml) throw new Error('Missing SAML assertion');
  return { assertionXml: profile.getAssertionXml(), inResponseTo: profile.inResponseTo };
}

const TASKS: { [Task in keyof Results]: (question: Question) => Promise<Results[Task]> } = {
  response: verifyResponse,
  decrypt: async ({ text, keys }) => decrypt(parseMessage(text), keys),
  async postedLogout(question) {
    await samlOf(question).validatePostRequestAsync({ SAMLRequest: question.text });
  },
  async redirectedLogout(question) {
    await samlOf(question).validateRedirectAsync(question.text);
  },
};

parentPort?.on('message', (question: Question) => {
  TASKS[question.task](question).then(
    (value) => parentPort?.postMessage({ value }),
    (error: Error | undefined) => parentPort?.postMessage({ error: String(error?.message) }),
  );
});
