import { type Fields, isObject, readObject, readOptionalObject, readText } from '../../base/fields';
import { defined } from '../../base/values';
import type { Engine } from '../../engine/engine';
import type { Caller } from '../../policy/decisions/callers';
import { nameAt, type Resource, TENANT_TYPE } from '../../policy/decisions/resources';
import type { Passed } from '../../policy/decisions/terms';
import { sameName } from '../../policy/facts/names';
import { currentToken } from '../tokens/tokens';

// AuthZEN's subjects, actions and resources. A wrong shape is refused; unknown fields are ignored, as it requires.

/** Gateways send `identity`. */
export const isUserType = (type: string): boolean => type === 'user' || type === 'identity';

function readEntity(value: unknown, path: string): { type: unknown; name: unknown; properties: Fields } {
  const { type, name, properties } = readObject(value, path);
  return { type, name, properties: readOptionalObject(properties, `${path}.properties`) };
}

/** The entity that a search looks for, whose id is ignored. */
export function readSought(value: unknown, path: string): { type: string; properties: Fields } {
  const { type, properties } = readEntity(value, path);
  return { type: readText(type, `${path}.type`), properties };
}

function namedBy(value: unknown, asked: string): Caller | undefined {
  const { type, properties } = readSought(value, 'subject');
  const id = readText((value as Fields).id, 'subject.id');
  // Only an absent tenant means the one asked: a null might stand for another, whose bob is not ours.
  const { tenant = asked, cttmKeyId: keyId } = properties;
  const user = isUserType(type) ? nameAt('user', id, tenant) : undefined;
  return user !== undefined && (keyId === undefined || typeof keyId === 'string') ? { user, keyId } : undefined;
}

/** The user that a subject names, or nobody. Here one that comes with a token is nobody. */
export function readSubject(value: unknown, asked: string): Caller | undefined {
  const named = namedBy(value, asked);
  return propertiesOf(value)?.cttmToken === undefined ? named : undefined;
}

/** The holder of the token that a subject comes with, if that is the user whom it names. */
export async function readTokenSubject(engine: Engine, value: unknown, asked: string): Promise<Caller | undefined> {
  const [named, text] = [namedBy(value, asked), propertiesOf(value)?.cttmToken];
  const holder = named && (await currentToken(engine, text, asked))?.holder;
  return holder && sameName(holder.user, named.user) ? holder : undefined;
}

export function readAction(value: unknown): string {
  return readText(readEntity(value, 'action').name, 'action.name');
}

export function readResource(value: unknown): Resource {
  return { ...readSought(value, 'resource'), id: readText((value as Fields).id, 'resource.id') };
}

function propertiesOf(entity: unknown): Fields | undefined {
  return isObject(entity) && isObject(entity.properties) ? entity.properties : undefined;
}

/** What conditions read of a request. Whatever it does not pass stays unknown, and is not taken to be empty. */
export function passedIn({ subject, action, resource, context }: Fields): Passed {
  readOptionalObject(context, 'context');
  // These only say who the subject is.
  const { tenant, cttmKeyId: _keyId, cttmToken: _token, ...said } = propertiesOf(subject) ?? {};
  const ofEntities = defined({
    subject: Object.keys(said).length > 0 ? defined({ ...said, tenant }) : undefined,
    action: propertiesOf(action),
  });
  const { type, id } = isObject(resource) ? resource : ({} as Fields);
  return {
    resource:
      type === undefined || type === TENANT_TYPE ? propertiesOf(resource) : { ...propertiesOf(resource), type, id },
    context: Object.keys(ofEntities).length > 0 ? { ...(context as Fields), ...ofEntities } : (context ?? undefined),
  };
}
