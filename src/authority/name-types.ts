/** Takes a literal only if it has the right sigil, and any plain `string`. */
type Checked<S extends string, Shape extends string> = string extends S ? S : S extends Shape ? S : Shape;

interface Patterns {
  user: `${string}@${string}`;
  role: `${string}#${string}`;
  permission: `${string}%${string}`;
}

export type NameOfKind<Kind extends keyof Patterns, S extends string = string> = Checked<S, Patterns[Kind]>;

export type UserName<S extends string = string> = NameOfKind<'user', S>;
export type RoleName<S extends string = string> = NameOfKind<'role', S>;
export type PermissionName<S extends string = string> = NameOfKind<'permission', S>;
/** What can be granted. */
export type GrantedName<S extends string = string> = NameOfKind<'role' | 'permission', S>;

/** A `Date`, or an ISO 8601 text with its zone. */
export type Time = Date | string;

/** What is not text is no name, and is denied like any other. */
export const asText = (name: unknown): string => (typeof name === 'string' ? name : '');
