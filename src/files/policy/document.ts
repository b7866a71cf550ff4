import type { z } from 'zod';
import { entryOf } from '../../base/collections';
import {
  authorOf,
  type GrantFact,
  idOf,
  type NameFact,
  PLATFORM,
  type SsoFact,
  type TenantFact,
} from '../../policy/facts/facts';
import { grantsIssuedBy } from '../../policy/facts/grants-by-issuer';
import { BYTES, hold } from '../../base/held';
import { catalogIn, isCatalogName } from '../../policy/facts/catalog';
import { bytesOf } from '../../policy/facts/weight';
import { showCatalog } from '../../policy/kinds/catalog';
import { isListed, type ListedFact } from '../../policy/kinds/table';
import { isReserved, localOf, type NameKind, stemOf, tenantOf } from '../../policy/facts/names';
import { typesOn } from '../../policy/facts/trusts';
import { bindingsOf } from '../../policy/rules/bindings';
import { domainsOf } from '../../policy/rules/domains';
import { defined, showTime } from '../../base/values';
import type { View } from '../../policy/facts/view';
import { collect, type Work } from '../../base/work';
import { writeEntry } from './field-types';
import { isWrittenInFull } from './read-part';
import { FILE_VERSION, LISTS, type part, type policyFile } from './schema';
import { sortedBy } from '../../base/sorting';
import { withWholeScope } from '../../policy/facts/scopes';

type WrittenPart = z.input<typeof part>;
export type Document = z.input<typeof policyFile>;

/** A tenant's sign-in settings without their secrets. */
export type ShowSso = (sso: SsoFact) => object;

function listed({ kind, name }: NameFact): string {
  const local = localOf(name);
  return isWrittenInFull(local, kind, tenantOf(name)) ? name : local;
}

function writtenUser(view: View, user: NameFact): NonNullable<WrittenPart['users']>[number] {
  const bindings = bindingsOf(view, user.name).map(({ provider, id }) => ({ provider, id }));
  bindings.sort((a, b) => (a.provider < b.provider ? -1 : 1));
  const { subject, label, attributes, suspended } = user;
  const more = defined({
    subject,
    bindings: bindings.length > 0 ? bindings : undefined,
    label,
    attributes: attributes && Object.fromEntries(Object.entries(attributes).sort(([a], [b]) => (a < b ? -1 : 1))),
    suspended: suspended && true,
  });
  return Object.keys(more).length === 0 ? listed(user) : { name: listed(user), ...more };
}

function writtenRole(view: View, role: NameFact): NonNullable<WrittenPart['roles']>[number] {
  return catalogIn(view)?.spelling(stemOf(role.name)) ? { name: listed(role), own: true } : listed(role);
}

function* namesOf<T>(view: View, tenant: string, kind: NameKind, write: (fact: NameFact) => T): Work<T[]> {
  const written: T[] = [];
  for (const fact of yield* sortedBy(view.names(tenant, kind), ({ name }) => localOf(name))) {
    // A permission from before the catalog keeps its own spelling, which the catalog would not bring back.
    const isImplied =
      isCatalogName(view, fact.name) &&
      (kind === 'role' || catalogIn(view)?.spelling(stemOf(fact.name)) === stemOf(fact.name));
    if (!isReserved(fact.name) && !isImplied) written.push(write(fact));
    yield hold(BYTES.object + 2 * bytesOf(fact));
  }
  return written;
}

/** One entry for each thing granted on the same terms, with a line for each holder. */
function* grantsOf(view: View, tenant: string): Work<WrittenPart['grants']> {
  const termsOf = ({ what, via, expiresAt, byRule, when }: GrantFact): string =>
    [what, via, expiresAt, byRule, when].join('\t');
  const groups = new Map<string, { first: GrantFact; holders: string[] }>();
  for (const grant of yield* grantsIssuedBy(view, tenant)) {
    entryOf(groups, termsOf(grant), () => ({ first: grant, holders: [] })).holders.push(grant.to);
    yield;
    hold(2 * BYTES.object + 2 * grant.to.length);
  }
  const written: WrittenPart['grants'] = [];
  for (const [, { first, holders }] of yield* sortedBy(groups, ([terms]) => terms)) {
    const { what, via, expiresAt, byRule, when } = first;
    const to = yield* sortedBy(holders, (name) => name);
    written.push(defined({ what, via, expiresAt: showTime(expiresAt), byRule, when, to }));
  }
  return written;
}

/** The facts that a tenant has written, of the kinds that a file states as plain lists. */
function* listsOf(view: View, tenant: string): Work<object> {
  const own = yield* collect(view.anchoredAt(tenant), (fact) => isListed(fact) && authorOf(fact) === tenant);
  const facts = (yield* sortedBy(own, idOf)) as ListedFact[];
  const lists: Record<string, object[]> = {};
  for (const list of LISTS) {
    const entries: object[] = [];
    for (const fact of facts) {
      if (fact.kind === list.kind) {
        entries.push(writeEntry(list, fact.kind === 'trust' ? yield* withWholeScope(view, fact) : fact));
        hold(bytesOf(fact));
      }
      yield;
    }
    if (entries.length > 0 || list.isAlwaysWritten) lists[list.key] = entries;
  }
  return lists;
}

function* partOf(view: View, { name, requireConsent, redirectUris }: TenantFact, showSso: ShowSso): Work<WrittenPart> {
  const sso = view.find({ kind: 'sso', tenant: name });
  const domains = domainsOf(view, name);
  return defined({
    requireConsent,
    redirectUris,
    domains: domains.length > 0 ? domains : undefined,
    users: yield* namesOf(view, name, 'user', (user) => writtenUser(view, user)),
    roles: yield* namesOf(view, name, 'role', (role) => writtenRole(view, role)),
    permissions: yield* namesOf(view, name, 'permission', listed),
    ...(yield* listsOf(view, name)),
    grants: yield* grantsOf(view, name),
    sso: sso && (showSso(sso) as WrittenPart['sso']),
  });
}

// The version comes last, so that a file that was cut short is refused.

/** One tenant's part. It holds nothing that the tenant is not shown. */
export function* tenantDocument(view: View, tenant: TenantFact, showSso: ShowSso): Work<Document> {
  return { tenants: { [tenant.name]: yield* partOf(view, tenant, showSso) }, version: FILE_VERSION };
}

export function* wholeDocument(view: View, showSso: ShowSso): Work<Document> {
  const tenants: Record<string, WrittenPart> = {};
  for (const tenant of yield* sortedBy(view.tenants(), ({ name }) => name)) {
    tenants[tenant.name] = defined({ sponsor: tenant.sponsor, ...(yield* partOf(view, tenant, showSso)) });
  }
  const retired = [...view.anchoredAt(PLATFORM)].flatMap((fact) => (fact.kind === 'retired' ? [fact.name] : []));
  const deleted = yield* sortedBy(retired, (name) => name);
  const deletedTenants = deleted.length > 0 ? deleted : undefined;
  const catalog = view.catalog();
  return defined({
    trustTypes: [...typesOn(view)],
    catalog: catalog && showCatalog(catalog),
    tenants,
    deletedTenants,
    version: FILE_VERSION,
  });
}
