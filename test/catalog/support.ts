import type { Authority, AuthorityOptions } from 'cttm';
import { open, openExample } from '../support/example';

export const OWNS = 'resource.owner == user.name';

export const CATALOG = {
  version: 1,
  permissions: ['read', 'edit'],
  roles: {
    viewer: { permissions: ['read'] },
    editor: { inherits: ['viewer'], permissions: [{ name: 'edit', when: OWNS }] },
    owner: { inherits: ['editor'], permissions: ['edit'] },
  },
};

/** The next release, which has no owner and no edit. */
export const SMALLER = { version: 2, permissions: ['read'], roles: { viewer: { permissions: ['read'] }, editor: {} } };

export async function openWithCatalog(options?: AuthorityOptions) {
  const example = await openExample(options);
  await example.authority.defineCatalog(CATALOG);
  return example;
}

/** Restores an export into an empty store, expects the same export of it, and gives that authority. */
export async function restored(authority: Authority) {
  const [copy, text] = [await open(), await authority.exportPolicy({ format: 'yaml' })];
  await copy.applyPolicy(text);
  expect(await copy.exportPolicy({ format: 'yaml' })).toBe(text);
  expect(await authority.applyPolicy(text, { prune: true })).toMatchObject({ changed: false });
  return copy;
}
