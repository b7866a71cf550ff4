import { isCatalogName } from '../facts/catalog';
import { type GrantFact, isMembership } from '../facts/facts';
import { grantsIssuedBy } from '../facts/grants-by-issuer';
import { fold, isReserved, NAME_KINDS, tenantOf } from '../facts/names';
import { resourceOf } from '../facts/provisioned';
import type { Part } from './statement';
import { collect, type Work } from '../../base/work';
import type { Context } from './context';
import { revoke } from './grants';
import { eraseName, warnOfReturn } from './names';
import { setRedirectUris } from './redirect-uris';
import { removeTrust } from './trusts';

function* keysOf<T>(items: readonly T[], keyOf: (item: T) => string): Work<Set<string>> {
  const keys = new Set<string>();
  for (const item of items) {
    keys.add(fold(keyOf(item)));
    yield;
  }
  return keys;
}

/** Removes a tenant's names, trusts, issued grants, shared attributes and redirect URIs that its part does not state. What SCIM keeps stays. */
export function* prune(context: Context, tenant: string, part: Part, isSpared: (name: string) => boolean): Work<void> {
  const { draft } = context;
  if (!part.redirectUris) setRedirectUris(context, tenant, []);

  const isScims = (name: string): boolean => tenantOf(name) === tenant && resourceOf(draft, name) !== undefined;
  const isProvisioned = (grant: GrantFact): boolean => isMembership(grant) && isScims(grant.what) && isScims(grant.to);

  const grants = yield* keysOf(part.grants, ({ what, to }) => `${what}\t${to}`);
  for (const grant of yield* grantsIssuedBy(draft, tenant)) {
    if (!grants.has(fold(`${grant.what}\t${grant.to}`)) && !isProvisioned(grant)) revoke(context, tenant, grant);
    yield;
  }

  const trusts = yield* keysOf(part.trusts, ({ trustee, type }) => `${trustee}\t${type}`);
  const partners = yield* keysOf(part.sharings, ({ partner }) => partner);
  for (const fact of yield* collect(draft.anchoredAt(tenant))) {
    if (fact.kind === 'trust' && fact.trustor === tenant && !trusts.has(fold(`${fact.trustee}\t${fact.type}`))) {
      yield* removeTrust(context, tenant, { op: 'untrust', trustee: fact.trustee, type: fact.type });
    }
    if (fact.kind === 'sharing' && fact.tenant === tenant && !partners.has(fold(fact.partner))) draft.delete(fact);
    yield;
  }

  const names = yield* keysOf(part.names, ({ name }) => name);
  for (const kind of NAME_KINDS) {
    for (const fact of draft.names(tenant, kind)) {
      const stays = isReserved(fact.name) || names.has(fold(fact.name)) || isCatalogName(draft, fact.name);
      if (!stays && !isSpared(fact.name) && !isScims(fact.name)) {
        warnOfReturn(context, fact);
        yield* eraseName(context, fact);
      }
      yield;
    }
  }
}
