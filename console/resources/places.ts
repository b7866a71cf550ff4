import type { Resource } from '../names';
import type { ResourceType } from './types';

// The console cannot load the app's objects, so a question about one says where it is.

/** Ids by the names that they have in the page's address: `id` for the thing itself, `in.project` for what it lies in. */
export type Place = Record<string, string>;

interface Tie {
  key: string;
  type: string;
  field: string;
}

export function tiesOf({ name, id, in: within }: ResourceType): Tie[] {
  const outer = Object.entries(within).map(([type, field]) => ({ key: `in.${type}`, type, field }));
  return [{ key: 'id', type: name, field: id }, ...outer];
}

/** The place of a resource, or of any object of that type which lies in it. */
export function placeOf(about: ResourceType, { type, id }: Resource): Place {
  return { [about.name === type ? 'id' : `in.${type}`]: id };
}

/** The resources that a place names, starting with the thing itself. */
export function resourcesAt(about: ResourceType, place: Place): Resource[] {
  return tiesOf(about).flatMap(({ key, type }) => (place[key] ? [{ type, id: place[key] }] : []));
}

/** An object like the app's own, with only its tenant and its ids. Nothing if the place names no id. */
export function objectAt(about: ResourceType, place: Place, tenant: string): object | undefined {
  const fields = tiesOf(about).flatMap(({ key, field }) => (place[key] ? [[field, place[key]]] : []));
  return fields.length > 0 ? { ...Object.fromEntries(fields), [about.tenant]: tenant } : undefined;
}
