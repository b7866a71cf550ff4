/** Takes a literal only if it has the right sigil, and any plain `string`. */
type Checked<S extends string, Shape extends string> = string extends S ? S : S extends Shape ? S : Shape;

type User = `${string}@${string}`;
type Role = `${string}#${string}`;
type Permission = `${string}%${string}`;

export type UserName<S extends string = string> = Checked<S, User>;
export type RoleName<S extends string = string> = Checked<S, Role>;
export type PermissionName<S extends string = string> = Checked<S, Permission>;
export type AnyName<S extends string = string> = Checked<S, User | Role | Permission>;
/** What can be granted. */
export type GrantedName<S extends string = string> = Checked<S, Role | Permission>;
/** What can be granted something. */
export type HolderName<S extends string = string> = Checked<S, User | Role>;

/** A `Date`, or an ISO 8601 text with its zone. */
export type Time = Date | string;

/** What is not text is no name, and is denied like any other. */
export const asText = (name: unknown): string => (typeof name === 'string' ? name : '');
