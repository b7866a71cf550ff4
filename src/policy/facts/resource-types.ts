// What the catalog says of resources and of permissions' own conditions, indexed.
import { CttmError, quote } from '../../base/errors';
import type { CatalogFact } from './facts';
import { fold, stemOf } from './names';
import type { Facts } from './view';
import type { ResourceType } from '../kinds/catalog';

export type { ResourceType };

interface Index {
  types: Map<string, ResourceType>;
  typesByPermission: Map<string, ResourceType>;
  conditions: Map<string, string>;
}

const indexes = new WeakMap<CatalogFact, Index>();

function indexOf(fact: CatalogFact): Index {
  let index = indexes.get(fact);
  if (index) return index;
  const { resources = [], conditions = [] } = fact;
  index = {
    types: new Map(resources.map((type) => [fold(type.name), type])),
    typesByPermission: new Map(resources.flatMap((type) => type.permissions.map((stem) => [fold(stem), type]))),
    conditions: new Map(conditions.map(({ name, when }) => [fold(name), when])),
  };
  indexes.set(fact, index);
  return index;
}

export function hasResourceTypes(facts: Facts): boolean {
  return facts.catalog()?.resources !== undefined;
}

/** Takes any spelling. */
export function typeNamed(facts: Facts, name: string): ResourceType | undefined {
  const fact = facts.catalog();
  return fact?.resources && indexOf(fact).types.get(fold(name));
}

export function existingType(facts: Facts, name: string): ResourceType {
  const type = typeNamed(facts, name);
  if (type) return type;
  throw new CttmError(
    'not_found',
    `There is no resource type ${quote(name)}. Check the spelling, or add it to the catalog's resources.`,
    { reason: 'type_missing' },
  );
}

/** The type that a permission, or its stem, is about. */
export function typeOf(facts: Facts, permission: string): ResourceType | undefined {
  const fact = facts.catalog();
  return fact?.resources && indexOf(fact).typesByPermission.get(fold(stemOf(permission)));
}

export function ownConditionOf(facts: Facts, permission: string): string | undefined {
  const fact = facts.catalog();
  return fact?.conditions && indexOf(fact).conditions.get(fold(stemOf(permission)));
}

/** A field that ties a resource to a type: its own id, or the ids of what it lies in. */
export interface Tie {
  type: string;
  field: string;
  mayBeList: boolean;
}

export function tiesOf({ name, id, in: within }: ResourceType): Tie[] {
  return [
    { type: name, field: id, mayBeList: false },
    ...within.map(({ type, field }) => ({ type, field, mayBeList: true })),
  ];
}

/** Whether a role on a resource of some type can give a permission: that is about this type, or about one that lies in it. */
export function isGivenOn(facts: Facts, permission: string, type: string): boolean {
  const about = typeOf(facts, permission);
  return about !== undefined && (about.name === type || about.in.some((tie) => tie.type === type));
}
