import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import { DEFAULT_FIELDS } from '../../src/policy/kinds/catalog';
import type { Catalog } from '../api/types';
import { partsOf } from '../names';

/** A kind of thing in the app, such as a project. `id`, `tenant` and the values of `in` name fields of its objects. */
export interface ResourceType extends Required<NonNullable<Catalog['resources']>[string]> {
  name: string;
}

/** Those that hold others come first, since they are what people share. */
export function typesIn(catalog: Catalog | undefined): ResourceType[] {
  const types = Object.entries(catalog?.resources ?? {}).map(([name, type]) => ({
    name,
    permissions: [],
    in: {},
    ...DEFAULT_FIELDS,
    ...type,
  }));
  const kindsIn = ({ name }: ResourceType): number => types.filter((each) => Object.hasOwn(each.in, name)).length;
  return types.toSorted((a, b) => kindsIn(b) - kindsIn(a));
}

export const ResourceTypesContext = createContext<ResourceType[]>([]);

/** With none, the console says nothing of resources. */
export const useResourceTypes = (): ResourceType[] => useContext(ResourceTypesContext);

/** The type that a permission is about. */
export function typeOf(types: ResourceType[], permission: string): ResourceType | undefined {
  const local = partsOf(permission).local.toLowerCase();
  return types.find(({ permissions }) => permissions.some((each) => each.toLowerCase() === local));
}

/** The permissions that a role on a resource can give: those about its type, or about one that lies in it. */
export function permissionsOn(types: ResourceType[], type: string): string[] {
  const own = types.filter(({ name }) => name === type);
  const inside = types.filter((each) => each.name !== type && Object.hasOwn(each.in, type));
  return [...own, ...inside].flatMap(({ permissions }) => permissions);
}
