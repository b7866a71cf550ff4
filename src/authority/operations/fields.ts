// The inputs that many operations take. What makes one well-formed is the policy's to say.
import { choice, flag, type Input, input, listOf, maybe, shapeOf, textUpTo } from '../../base/inputs';
import { LIMITS } from '../../base/limits';
import type { Optional, Shape } from '../../base/shapes';
import { CONDITION_LIMITS } from '../../policy/conditions';
import { TRUST_TYPES, type TrustType } from '../../policy/facts/facts';
import {
  localOf,
  LONGEST_NAME,
  type NameKind,
  readName,
  readTenantName,
  readTypeName,
  SIGILS,
} from '../../policy/facts/names';
import { readTrustType } from '../../policy/facts/trusts';
import { readCondition } from '../../policy/rules/conditions';
import { readPageOptions } from '../../policy/shown/pages';
import type { SecretKind } from '../secrets';
import { type Id, readId, spellId } from '../../policy/facts/ids';
import { CttmError } from '../../base/errors';

/** A full name. A method takes a literal for it only if that has the sigil of one of these kinds. */
export interface NameInput<Kind extends NameKind = NameKind> extends Input<string> {
  kinds: Kind[];
}

/** Likewise, for a list of them. */
export interface NamesInput<Kind extends NameKind> extends Optional<Input<readonly string[], string[] | undefined>> {
  kindsOfItems: Kind[];
}

const TENANT = `[A-Za-z0-9][A-Za-z0-9._-]{0,${LIMITS.tenantName - 1}}`;
const TYPE = `[A-Za-z][A-Za-z0-9._-]{0,${LIMITS.tenantName - 1}}`;
const ON_RESOURCE = `(@${TYPE}:[a-z0-9._-]+)?`;
const EXAMPLES: Record<NameKind, string> = { user: 'bob@UTSA', role: 'customer#AVIS', permission: 'discount%AVIS' };

function localPattern(kind: NameKind): string {
  const never = `\\x00-\\x1f\\x7f-\\x9f${kind === 'user' ? '' : Object.values(SIGILS).join('')}`;
  return `[^\\s${never}]([^${never}]{0,${LIMITS.name - 2}}[^\\s${never}])?`;
}

function nameOf<Kind extends NameKind>(...kinds: Kind[]): NameInput<Kind> {
  const read = (value: unknown): string => readName(value, kinds);
  const pattern = `^(${kinds.map((kind) => localPattern(kind) + (kind === 'role' ? ON_RESOURCE : '') + SIGILS[kind]).join('|')})${TENANT}$`;
  const examples = kinds.map((kind) => EXAMPLES[kind]);
  return { ...shapeOf<string>({ type: 'string', pattern, examples }, { check: read }), read, kinds };
}

export const userName = nameOf('user');
export const roleName = nameOf('role');
export const permissionName = nameOf('permission');
export const anyName = nameOf('user', 'role', 'permission');
/** What can be granted. */
export const grantedName = nameOf('role', 'permission');
/** What can be granted something. */
export const holderName = nameOf('user', 'role');

export function someNames<Kind extends NameKind>(
  name: NameInput<Kind>,
  most: number,
  description?: string,
): NamesInput<Kind> {
  return { ...maybe(listOf(name, most), description), kindsOfItems: name.kinds };
}

/** A name without its tenant, as in a path. It is checked once the tenant is added. */
export function localName(kind: NameKind): Shape<string> {
  return shapeOf({
    type: 'string',
    description: 'The name without its tenant.',
    pattern: `^${localPattern(kind)}$`,
    examples: [localOf(EXAMPLES[kind])],
  });
}

export const tenantName = input(
  shapeOf<string>({ type: 'string', pattern: `^${TENANT}$`, examples: ['AVIS'] }, { check: readTenantName }),
  (value) => readTenantName(value),
);

/** A method takes a literal for it only if that can name a resource type. */
export interface ResourceTypeInput extends Input<string> {
  isResourceType: true;
}

export const resourceType: ResourceTypeInput = {
  ...input(
    shapeOf<string>({ type: 'string', pattern: `^${TYPE}$`, examples: ['project'] }, { check: readTypeName }),
    (value) => readTypeName(value),
  ),
  isResourceType: true,
};

/** It takes the app's own id, and gives it as names spell it. */
export const resourceId = input(
  shapeOf<Id>({ type: 'string', minLength: 1, maxLength: LONGEST_NAME, examples: ['12'] }, { check: readId }),
  (value) => {
    const id = readId(value);
    if (id.length <= LONGEST_NAME) return spellId(id);
    throw new CttmError('invalid', `No role can be held on a resource whose id has over ${LONGEST_NAME} characters.`);
  },
);

export const trustType = input(
  shapeOf<TrustType>({ type: 'string', enum: TRUST_TYPES }, { check: readTrustType }),
  (value) => readTrustType(value),
);

export const condition = maybe(
  input(
    shapeOf<string>({ type: 'string', maxLength: CONDITION_LIMITS.length, examples: ['resource.owner == user.name'] }),
    readCondition,
  ),
  'A condition in CEL. Left out, the old one stays; `true` lifts it.',
);

export function idOf(secrets: SecretKind): Input<string> {
  return input(shapeOf<string>({ type: 'string', pattern: '^[0-9a-f]{16}$' }), (value) => secrets.readId(value));
}

/** Over HTTP, a longer page would hold up the event loop while it is written out. */
const LONGEST_PAGE = 10_000;

const limit = input(
  shapeOf<number>({ type: 'integer', minimum: 1, maximum: LONGEST_PAGE }),
  (value) => readPageOptions({ limit: value }).limit,
);
const after = input(textUpTo(3 * LONGEST_NAME), (value) => readPageOptions({ after: value }).after);

export const paging = {
  limit: maybe(limit, 'The most items to give. By default 1,000.'),
  after: maybe(after, 'The `next` of the page before.'),
};

/** What a list that can be searched takes. */
export const searching = {
  ...paging,
  /** Only items that hold this text. */
  q: maybe(textUpTo(LONGEST_NAME), 'Only items that hold this text, in any case.'),
  /** Also count the items on all pages. */
  total: maybe(flag, 'Also count the items on all pages.'),
};

export const byMatch = maybe(choice('match'), 'Puts the best matches of `q` first.');

export const dryRun = maybe(flag, 'Change nothing, and tell what would happen.');
