import type { Fields, Shape } from '../../base/shapes';
import type { TrustRef } from './trust';
import type { Words } from './words';

// What must be said of a kind of fact. `table.ts` lists the kinds. How each is undone, and how what a policy file
// states is carried out, needs the rules, and so is in `../rules/kinds/`.
//
// The console bundles this folder, and nearly all else loads it first. So it imports little, and lint keeps it so.

/** Stands for every tenant at once. Facts that belong to none are anchored here. */
export const PLATFORM = '*';

/** What a quota bounds. A fact counts as one of its sort, and its size counts as `bytes`. */
export type QuotaKind = 'names' | 'grants' | 'trusts' | 'keys' | 'invitations' | 'tenants' | 'bytes';
export type Charge = [tenant: string, kind: QuotaKind];

/** Whose access may change when a fact comes, goes or is edited. */
export type Affected =
  | { on: 'nobody' }
  | { on: 'everybody' }
  /** The roles that every tenant has. */
  | { on: 'catalog' }
  /** What a user or a role is granted. */
  | { on: 'holder'; name: string }
  /** Whose chains may pass the grants of a name. */
  | { on: 'granted'; name: string }
  /** Whether a user holds anything, or meets a condition. */
  | { on: 'user'; name: string }
  /** The same, for all the users whose home a tenant is. */
  | { on: 'usersOf'; tenant: string }
  /** Which role a name stands for: the tenant's own, or the catalog's. */
  | { on: 'role'; name: string }
  | { on: 'trust'; trust: TrustRef }
  /** A tenant's trusts, and what it has from the catalog. */
  | { on: 'tenant'; name: string };

/** `feature` completes "The store cannot hold …". */
export interface FormatNeed {
  format: number;
  feature: string;
}

/** What is true of every kind, unless it gives a reason here. A test checks each claim, and each exception. */
export interface Exceptions {
  goesWithTenant?: string;
  isCharged?: string;
  /** With this one, every tenant is shown the fact. */
  isHiddenFromStrangers?: string;
  isToldWithValues?: string;
  isUndone?: string;
  survivesExport?: string;
}

/** `Id` names the fields that identify a fact, and `Shown` is its shown form. */
interface Description<F extends { kind: string }, Id extends keyof F, Shown> {
  // These five are part of the stored format, and never change for a released kind.

  /** The kind and the identifying fields, with a tab between each two. */
  id(ref: Pick<F, 'kind' | Id>): string;
  /** The tenants that it belongs to, or stands between. They alone are shown it. */
  parties(fact: F): string[];
  /** The tenants, or names of theirs, in whose partitions it is kept. Needed only if those are not its parties. */
  touches?(fact: F): string[];
  /** Which of those its identifying fields tell. None for a key's id, say, which makes it a partition by itself. */
  namesInRef(ref: Pick<F, 'kind' | Id>): string[] | undefined;
  /** It is also kept in the partition that lists all tenants. */
  isInDirectory?: true;

  /** The tenants and names whose removal must delete or rewrite it, and any index entries. `anchoredAt` finds it by each. */
  anchors(fact: F): string[];
  /** What is left of it when a user, role or permission among its anchors is removed. */
  withoutName(fact: F, name: string): F | undefined;
  /** The one tenant that may write it. None for the operator's. */
  author(fact: F): string | undefined;
  charge(fact: F): Charge | undefined;
  /** About what it takes in memory. */
  bytes(fact: F): number;
  /** Tells a preview whom to look at, and the graph which tables are out of date. */
  affects(fact: F): Affected;
  /** What in it a process of an older format would ignore or lose. Write `isSet && need(…)` for a field. */
  needs(fact: F): (FormatNeed | false | undefined)[];

  /** Its shown form, but for `kind`: times in ISO 8601, and no hash, secret or bookkeeping. */
  shape: Shape<Shown> & { fields: Fields };
  show(fact: F): Shown;
  /** About how many names it takes to show, beyond one. Needed if that can be many, since it ends a page. */
  shownLength?(fact: F | Shown): number;
  /** The names by which a search of the audit trail finds it. List only what is shown, or a search would tell more. */
  mentions(fact: F): string[];
  words(shown: Shown): Words;
  /** A line for each part that differs, where one fact holds many things. */
  differences?(before: Shown | undefined, after: Shown | undefined): string[];

  exceptions: Exceptions;
}

export interface Kind<F extends { kind: string }, Id extends keyof F, Shown> extends Description<F, Id, Shown> {
  /** `custom` has code of its own in `src/files/policy/`. A `ListedKind` needs none. */
  inFile: 'custom' | 'omitted';
}

/** A kind that a policy file states as a list in its author's part. */
export interface ListedKind<F extends { kind: string }, Id extends keyof F, Shown> extends Description<F, Id, Shown> {
  inFile: FileList<F>;
}

/** `src/files/policy/field-types.ts` reads and writes each. */
export type FieldType =
  'tenant' | 'trustType' | 'scope' | 'expiry' | 'flag' | 'condition' | 'answer' | 'attributeNames';

export interface FileList<F> {
  key: string;
  /** For the file's JSON Schema. */
  description: string;
  /** An export has the key even if the list is empty. */
  isAlwaysWritten?: true;
  /** What a refusal calls any entry, such as "A trust". */
  anyEntry: string;
  /** What a refusal calls this entry. It must tell it from the list's others. */
  entry(fact: F): string;
  /** The field that the file leaves out, since it is the tenant whose part this is. */
  authorField: keyof F & string;
  fields: { [Field in keyof F]?: FieldType };
}

export const need = (format: number, feature: string): FormatNeed => ({ format, feature });

export const none = (): never[] => [];
export const nothing = (): undefined => undefined;
export const nobody = (): Affected => ({ on: 'nobody' });

/** The memory of a small fact, with the one list and the condition that it may have. */
export function bytesWith(list: readonly unknown[] = [], when = ''): number {
  const length = list.reduce<number>((sum, item) => sum + (typeof item === 'string' ? item.length : 100), 0);
  return 600 + 80 * list.length + 2 * (length + when.length);
}

/** Spread this into a kind of which the platform has one fact. */
export const ONE_FOR_THE_PLATFORM = {
  id: ({ kind }: { kind: string }): string => kind,
  parties: none,
  touches: (): string[] => [PLATFORM],
  namesInRef: (): string[] => [PLATFORM],
  anchors: none,
  withoutName: nothing,
  author: nothing,
  charge: nothing,
  mentions: none,
};

export const OPERATORS_OWN: Exceptions = {
  goesWithTenant: 'It belongs to no tenant.',
  isCharged: 'Only the operator writes it.',
  isUndone: "Undo is a tenant's, and only the operator writes this.",
};

const itsTenant = ({ tenant }: { tenant: string }): string[] => [tenant];

/** Spread this into a kind that belongs to its `tenant`, and write after it what differs. */
export const OF_ITS_TENANT = {
  parties: itsTenant,
  namesInRef: itsTenant,
  anchors: itsTenant,
  author: ({ tenant }: { tenant: string }): string => tenant,
  charge: ({ tenant }: { tenant: string }): Charge => [tenant, 'bytes'],
  mentions: itsTenant,
};
