import type { CatalogDefinition } from '../policy/rules/stated-catalog';
import type { ResourceTypeDefinition } from '../policy/rules/stated-resources';

/**
 * Give it your catalog, and a permission or a resource type that the catalog lacks no longer compiles.
 * @example declare module 'cttm' { interface Register { catalog: typeof catalog } } // a catalog written `as const`
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- an app adds to it
export interface Register {}

type NameIn<Entry> = Entry extends { name: infer Name extends string } ? Name : Entry & string;
type PermissionsIn<T> = T extends { permissions: readonly (infer Entry)[] } ? NameIn<Entry> : never;

type KnownPermission = Register extends { catalog: infer C } ? PermissionsIn<C> | `tenant.${string}` : string;
type KnownType = Register extends { catalog: { resources: infer R } } ? keyof R & string : string;
type TypedPermission = Register extends { catalog: { resources: infer R } } ? PermissionsIn<R[keyof R]> : string;

/** Takes a literal only if it has the right shape, and any plain `string`. */
type Checked<S extends string, Shape extends string> = string extends S ? S : S extends Shape ? S : Shape;

interface Patterns {
  user: `${string}@${string}`;
  role: `${string}#${string}`;
  permission: `${KnownPermission}%${string}`;
}

export type NameOfKind<Kind extends keyof Patterns, S extends string = string> = Checked<S, Patterns[Kind]>;

export type UserName<S extends string = string> = NameOfKind<'user', S>;
export type RoleName<S extends string = string> = NameOfKind<'role', S>;
export type PermissionName<S extends string = string> = NameOfKind<'permission', S>;
/** What can be granted. */
export type GrantedName<S extends string = string> = NameOfKind<'role' | 'permission', S>;

type Bare<S extends string, Known extends string> = S extends `${string}${'@' | '#' | '%'}${string}`
  ? never
  : Checked<S, Known>;

export type ResourceTypeName<S extends string = string> = Bare<S, KnownType>;
/** A permission that is about a type, without a tenant. */
export type ForAllTenants<S extends string = string> = Bare<S, TypedPermission>;

/** `NoInfer`, for versions of TypeScript that lack it. */
type Given<T> = [T][T extends unknown ? 0 : never];

interface CheckedType<Permission extends string, Type extends string> extends Omit<
  ResourceTypeDefinition,
  'permissions' | 'in'
> {
  permissions?: readonly Permission[];
  in?: { readonly [Other in Type]?: string };
}

/** A catalog whose resource types name only the permissions and the types that it declares. */
export interface CheckedCatalog<Permission extends string, Type extends string> extends Omit<
  CatalogDefinition,
  'permissions' | 'resources'
> {
  permissions?: readonly (Permission | { name: Permission; when?: string })[];
  resources?: { readonly [Name in Type]: CheckedType<Given<Permission>, Given<Type>> };
}

/** A `Date`, or an ISO 8601 text with its zone. */
export type Time = Date | string;

/** What is not text is no name, and is denied like any other. */
export const asText = (name: unknown): string => (typeof name === 'string' ? name : '');
