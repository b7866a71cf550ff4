import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { type Authority, CttmError } from 'cttm';
import type { Signer } from './provider/saml';

async function exists(authority: Authority, tenant: string): Promise<boolean> {
  try {
    await authority.tenant(tenant).apply([], { dryRun: true });
    return true;
  } catch (error) {
    if (error instanceof CttmError && error.code === 'not_found') return false;
    throw error;
  }
}

/** Applies policy.yaml only when a tenant is missing, so that what a visitor removed stays removed. */
export async function seed(authority: Authority): Promise<void> {
  if ((await exists(authority, 'AVIS')) && (await exists(authority, 'UTSA'))) return;
  await authority.applyPolicy(await readFile(join(__dirname, 'policy.yaml')), { fileName: 'policy.yaml' });
}

/** The demo provider has a new key and address at each start. A real one is connected once, in the console. */
export async function connectProviders(authority: Authority, signers: Map<string, Signer>): Promise<void> {
  const [avis, utsa] = [authority.tenant('AVIS'), authority.tenant('UTSA')];
  await avis.configureSso({ saml: { metadata: signers.get('AVIS')!.metadata } });

  // A rule's role must exist, and a visitor may have removed it.
  await utsa.create('student#UTSA');
  const settings = {
    saml: { metadata: signers.get('UTSA')!.metadata },
    roleRules: [{ attribute: 'affiliation', equals: 'student', role: 'student#UTSA' }],
  };
  // A store of format 1 keeps no attributes. All but the student offer works on it.
  await utsa.configureSso({ ...settings, attributes: ['affiliation'] }).catch((error: unknown) => {
    if (error instanceof CttmError && error.code === 'conflict') return utsa.configureSso(settings);
    throw error;
  });
}
