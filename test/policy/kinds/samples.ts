import type { Authority } from 'cttm';
import type { Fact, FactOfKind, KindName } from '../../../src/policy/kinds/table';

/** `home` has the user `ann` and the role `staff`, and `partner` has a gamma trust in it. `word` is a random one. */
export interface World {
  authority: Authority;
  home: string;
  partner: string;
  word: string;
  find<F extends Fact>(ref: Partial<F>): F;
}

/** A fact that `home` writes, or a call that writes it. If it has values that can change, `edit` changes all of them. */
export interface Sample<F> {
  fact: F | (() => Promise<F>);
  edit?: Partial<F>;
}

const LATER = Date.parse('2099-01-01');
const ID = '0a1b2c3d-0000-4000-8000-000000000000';
const DIGEST = 'a'.repeat(64);
const secret = { id: 'k1', hash: DIGEST, createdAt: 0 };

export const SAMPLES: { [K in KindName]: (world: World) => Sample<FactOfKind<K>> } = {
  format: () => ({ fact: { kind: 'format', version: 2 } }),
  settings: () => ({ fact: { kind: 'settings', trustTypes: ['alpha', 'gamma'] }, edit: { trustTypes: ['gamma'] } }),
  catalog: ({ word }) => ({
    fact: { kind: 'catalog', version: 1, names: [`${word}%`], grants: [] },
    edit: { version: 2, names: [`${word}#`] },
  }),
  tenant: ({ home, partner, find }) => ({
    fact: { ...find<FactOfKind<'tenant'>>({ kind: 'tenant', name: home }), sponsor: partner },
    edit: { requireConsent: true },
  }),
  retired: ({ word }) => ({ fact: { kind: 'retired', name: word } }),
  user: ({ home, word }) => ({
    fact: { kind: 'user', name: `${word}@${home}`, born: 1, label: 'Old' },
    edit: { label: word, attributes: { desk: word }, suspended: 'admin' },
  }),
  role: ({ home, word }) => ({ fact: { kind: 'role', name: `${word}#${home}` } }),
  permission: ({ home, word }) => ({ fact: { kind: 'permission', name: `${word}%${home}` } }),
  trust: ({ home, partner, word }) => ({
    fact: { kind: 'trust', trustor: home, trustee: partner, type: 'alpha', suspended: false },
    edit: { scope: [`staff#${home}`], expiresAt: LATER, suspended: true, when: `user.name == "${word}"` },
  }),
  scopeEntry: ({ authority, home, partner, word }) => ({
    async fact() {
      await authority.defineCatalog({ resources: { project: {} } });
      await authority.tenant(home).trust(partner, 'gamma', { scope: [] });
      return {
        kind: 'scopeEntry',
        trustor: home,
        trustee: partner,
        type: 'gamma',
        role: `staff@project:${word}#${home}`,
      };
    },
  }),
  answer: ({ home, partner }) => ({
    fact: { kind: 'answer', trustor: partner, trustee: home, type: 'gamma', answer: 'accepted' },
    edit: { answer: 'declined' },
  }),
  grant: ({ home, word }) => ({
    fact: { kind: 'grant', what: `staff#${home}`, to: `ann@${home}`, issuer: home },
    edit: { expiresAt: LATER, when: `user.name == "${word}"` },
  }),
  sharing: ({ home, partner, word }) => ({
    fact: { kind: 'sharing', tenant: home, partner, names: ['desk'] },
    edit: { names: [word] },
  }),
  invitation: ({ home }) => ({ fact: { kind: 'invitation', ...secret, role: `staff#${home}`, expiresAt: LATER } }),
  key: ({ home, partner, word }) => ({
    fact: { kind: 'key', ...secret, user: `ann@${home}`, label: word, roles: [`staff#${partner}`], expiresAt: LATER },
  }),
  sso: ({ authority, home, find }) => ({
    async fact() {
      await authority.tenant(home).configureSso({ oidc: { issuer: 'https://id.example', clientId: 'app' } });
      return find<FactOfKind<'sso'>>({ kind: 'sso', tenant: home });
    },
    edit: { roleRules: [{ role: `staff#${home}` }] },
  }),
  binding: ({ home }) => ({
    fact: { kind: 'binding', tenant: home, id: DIGEST, provider: DIGEST, user: `ann@${home}` },
  }),
  domain: ({ home, word }) => ({ fact: { kind: 'domain', domain: `${word}.example`, tenant: home } }),
  scimKeys: ({ home, word }) => ({
    fact: { kind: 'scimKeys', tenant: home, keys: [secret] },
    edit: { keys: [secret, { ...secret, id: 'k2', label: word }] },
  }),
  scimResource: ({ home, word }) => ({
    fact: {
      kind: 'scimResource',
      tenant: home,
      id: ID,
      type: 'User',
      name: `ann@${home}`,
      attributes: { userName: 'ann' },
      createdAt: 0,
      modifiedAt: 0,
    },
    edit: { attributes: { userName: word, active: false } },
  }),
  scimTombstone: ({ home, word }) => ({
    fact: { kind: 'scimTombstone', tenant: home, id: ID, user: `${word}@${home}`, userName: word, bindings: [] },
  }),
};
