import { isCatalogName } from '../facts/catalog';
import { authorOf, type GrantFact, idOf, isMembership } from '../facts/facts';
import { grantsIssuedBy } from '../facts/grants-by-issuer';
import { fold, isOnResource, isReserved, NAME_KINDS, tenantOf } from '../facts/names';
import { resourceOf } from '../facts/provisioned';
import { isListed } from '../kinds/table';
import { type Part, unlistedIn } from './statement';
import { collect, type Work } from '../../base/work';
import type { Context } from './context';
import { revoke } from './grants';
import { finished, listedRulesOf } from './kinds/table';
import { eraseName, warnOfReturn } from './names';
import { setRedirectUris } from './redirect-uris';

function* keysOf<T>(items: readonly T[], keyOf: (item: T) => string): Work<Set<string>> {
  const keys = new Set<string>();
  for (const item of items) {
    keys.add(fold(keyOf(item)));
    yield;
  }
  return keys;
}

/** Removes a tenant's names, issued grants, redirect URIs and listed facts, such as trusts, that its part does not state. What SCIM keeps stays. */
export function* prune(context: Context, tenant: string, part: Part, isSpared: (name: string) => boolean): Work<void> {
  const { draft } = context;
  if (!part.redirectUris) setRedirectUris(context, tenant, []);

  const isScims = (name: string): boolean => tenantOf(name) === tenant && resourceOf(draft, name) !== undefined;
  const isProvisioned = (grant: GrantFact): boolean => isMembership(grant) && isScims(grant.what) && isScims(grant.to);

  const unlisted = yield* unlistedIn(part, true);
  const isLeftAlone = (grant: GrantFact): boolean =>
    isProvisioned(grant) || (unlisted === 'keep' && isOnResource(grant.what));

  const grants = yield* keysOf(part.grants, ({ what, to }) => `${what}\t${to}`);
  for (const grant of yield* grantsIssuedBy(draft, tenant)) {
    if (!grants.has(fold(`${grant.what}\t${grant.to}`)) && !isLeftAlone(grant)) revoke(context, tenant, grant);
    yield;
  }

  const stated = yield* keysOf(Object.values(part.lists).flat(), idOf);
  for (const fact of yield* collect(draft.anchoredAt(tenant))) {
    if (isListed(fact) && authorOf(fact) === tenant && !stated.has(fold(idOf(fact)))) {
      yield* finished(listedRulesOf(fact).prune(context, fact, unlisted));
    }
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
