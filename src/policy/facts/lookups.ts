import { anchorsOf, type Fact, idOf, isName, isOwnRole, type TrustRef } from './facts';
import { fold, isOnResource, kindOf, type NameKind, stemOf, tenantOf, wholeOf } from './names';
import { trustUnder } from './trusts';
import type { Granted, Grantee } from './view';

/** A key for each list that `Facts` can be asked for. */
export const LISTS = {
  tenants: 'tenants',
  names: (tenant: string, kind: NameKind): string => `names\t${kind}\t${tenant}`,
  ownRoles: (stem: string): string => `own\t${fold(stem)}`,
  to: (name: string, kind?: NameKind | Granted): string => `to\t${kind}\t${name}`,
  of: (name: string, kind?: NameKind | Grantee): string => `of\t${kind}\t${name}`,
  on: ({ trustor, trustee, type }: TrustRef): string => `on\t${idOf({ kind: 'trust', trustor, trustee, type })}`,
  anchor: (name: string): string => `anchor\t${name}`,
};

/** The lists that a fact is in. */
export function listsOf(fact: Fact): string[] {
  if (fact.kind === 'tenant') return [LISTS.tenants];
  if (isName(fact)) {
    const lists = [LISTS.names(tenantOf(fact.name), fact.kind)];
    return isOwnRole(fact) ? [...lists, LISTS.ownRoles(stemOf(fact.name))] : lists;
  }
  if (fact.kind !== 'grant') return anchorsOf(fact).map(LISTS.anchor);
  const { what, to } = fact;
  const lists = [LISTS.of(what, kindOf(to))];
  if (isOnResource(what)) lists.push(LISTS.to(to, 'onResource'), LISTS.of(wholeOf(what), 'onResource'));
  else lists.push(LISTS.to(to, kindOf(what)));
  const trust = trustUnder(fact);
  if (trust) lists.push(LISTS.on(trust));
  return lists;
}
