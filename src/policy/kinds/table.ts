import { answer } from './answer';
import { binding } from './binding';
import { catalog } from './catalog';
import { domain } from './domain';
import { format } from './format';
import { grant } from './grant';
import { invitation } from './invitation';
import { key } from './key';
import type { FileList, Kind } from './kind';
import { permission, role, user } from './names';
import { retired } from './retired';
import { scimKeys } from './scim-keys';
import { scimResource } from './scim-resource';
import { scimTombstone } from './scim-tombstone';
import { scopeEntry } from './scope-entry';
import { settings } from './settings';
import { sharing } from './sharing';
import { sso } from './sso';
import { tenant } from './tenant';
import { trust } from './trust';

/** Every kind of fact. The command lists changes in this order, and a policy file's lists are applied in it. */
export const KINDS = {
  scimKeys,
  scimResource,
  format,
  scimTombstone,
  settings,
  catalog,
  tenant,
  retired,
  user,
  role,
  permission,
  trust,
  scopeEntry,
  answer,
  grant,
  sharing,
  invitation,
  key,
  sso,
  binding,
  domain,
};

type Kinds = typeof KINDS;
export type KindName = keyof Kinds;
export const KIND_NAMES = Object.keys(KINDS) as KindName[];

// A kind's facts are what its description takes, so no fact can lack one.

export type FactOfKind<K extends KindName> = Parameters<Kinds[K]['show']>[0];
export type Fact = FactOfKind<KindName>;
/** The fields that identify a fact. */
export type Ref = Parameters<Kinds[KindName]['id']>[0];
export type ShownFact = { [K in KindName]: { kind: K } & ReturnType<Kinds[K]['show']> }[KindName];

export type ListedKindName = { [K in KindName]: Kinds[K]['inFile'] extends string ? never : K }[KindName];
export type ListedFact = FactOfKind<ListedKindName>;

type AnyKind = Omit<Kind<Fact, never, object>, 'inFile'>;

/** Pass the description only the fact that it was asked for. */
export function descriptionOf({ kind }: { kind: Ref['kind'] }): AnyKind {
  return KINDS[kind] as AnyKind;
}

/** The kinds that a policy file states as plain lists. */
export const FILE_LISTS = KIND_NAMES.flatMap((kind) => {
  const { inFile } = KINDS[kind];
  return typeof inFile === 'string' ? [] : { kind: kind as ListedKindName, ...(inFile as FileList<ListedFact>) };
});

export const isListed = (fact: Fact): fact is ListedFact => typeof KINDS[fact.kind].inFile !== 'string';
