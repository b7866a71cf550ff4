import { CttmError } from '../../base/errors';
import { type Fields, readObject, readOptionalObject, readText } from '../../base/fields';
import type { Engine } from '../../engine/engine';
import type { Caller } from '../../policy/decisions/callers';
import { isTenantName, localOf, sameName, tenantOf } from '../../policy/facts/names';
import { keyAmong, type Known, Unauthenticated } from '../callers/credentials';
import { keyHolder } from '../callers/identify';
import { rolesAt } from '../tokens/keystone';
import { sealToken } from '../tokens/sealing';
import { currentToken, draftToken, type Token } from '../tokens/tokens';

const METHODS = ['password', 'application_credential', 'token'] as const;

interface Issued {
  text: string;
  token: Token;
  roles: string[];
}

const unknown = (): Unauthenticated =>
  new Unauthenticated("The credentials are wrong. A user's password is one of its current keys.");

/** The same whether or not the project exists. */
const noRole = (): Unauthenticated => new Unauthenticated('The user holds no role in that project.');

const isText = (given: unknown, name: string): boolean => typeof given === 'string' && sameName(given, name);

/** The openstack client sends the id `default` where it was told no domain. */
function isDomainOf(tenant: string, value: unknown): boolean {
  const { id, name } = readOptionalObject(value, 'domain');
  return (id ?? name ?? 'default') === 'default' || isText(id ?? name, tenant);
}

function isUser(user: string, { id, name, domain }: Fields): boolean {
  if (id !== undefined) return isText(id, user);
  return (isText(name, localOf(user)) || isText(name, user)) && isDomainOf(tenantOf(user), domain);
}

function readProject(scope: unknown): string | undefined {
  if (scope === undefined || scope === null) return undefined;
  const project = (scope as Fields).project;
  if (project === undefined) throw new Unauthenticated('Here a token is always scoped to a project.');
  const { id, name, domain } = readObject(project, 'auth.scope.project');
  const tenant = readText(id ?? name, 'auth.scope.project.id');
  if (isTenantName(tenant) && (id !== undefined || isDomainOf(tenant, domain))) return tenant;
  throw noRole();
}

function readMethod({ methods }: Fields): (typeof METHODS)[number] {
  if (!Array.isArray(methods)) throw new CttmError('invalid', 'auth.identity.methods must be a list.');
  const method = METHODS.find((each) => methods.length === 1 && each === methods[0]);
  if (method) return method;
  throw new Unauthenticated(`Use just one of the methods ${METHODS.join(', ')}.`);
}

async function claimedHolder(engine: Engine, secret: string, isClaimed: (caller: Caller) => boolean): Promise<Caller> {
  const caller = keyAmong([secret]) === undefined ? undefined : await keyHolder(engine, secret);
  if (caller && isClaimed(caller)) return caller;
  throw unknown();
}

function byPassword(engine: Engine, proof: Fields): Promise<Caller> {
  const user = readObject(proof.user, 'auth.identity.password.user');
  const password = readText(user.password, 'auth.identity.password.user.password');
  return claimedHolder(engine, password, (caller) => isUser(caller.user, user));
}

function byApplicationCredential(engine: Engine, proof: Fields): Promise<Caller> {
  const id = readText(proof.id, 'auth.identity.application_credential.id');
  const secret = readText(proof.secret, 'auth.identity.application_credential.secret');
  return claimedHolder(engine, secret, ({ keyId }) => keyId === id);
}

/** A token is traded only for itself, so that revoking it leaves no offspring. */
async function byToken(engine: Engine, listed: string[], text: string, project?: string): Promise<Issued> {
  const token = await currentToken(engine, text, project);
  const roles = token ? await rolesAt(engine, token.holder, token.holder.token.tenant, listed) : [];
  if (token && roles.length > 0) return { text, token, roles };
  throw new Unauthenticated('The token has ended, or is for another project. To change projects, use a key.');
}

/** Answers a request for a token. With no scope, the project is the user's home. */
export async function authenticate(engine: Engine, listed: string[], request: Fields, known: Known): Promise<Issued> {
  const auth = readObject(request.auth, 'auth');
  const identity = readObject(auth.identity, 'auth.identity');
  const method = readMethod(identity);
  const [proof, project] = [readObject(identity[method], `auth.identity.${method}`), readProject(auth.scope)];
  if (method === 'token') return byToken(engine, listed, readText(proof.id, 'auth.identity.token.id'), project);

  const caller = await (method === 'password' ? byPassword : byApplicationCredential)(engine, proof);
  known.user = caller.user;
  const tenant = project ?? tenantOf(caller.user);
  if (method === 'application_credential' && !sameName(tenant, tenantOf(caller.user))) {
    throw new Unauthenticated(
      "An application credential is for its user's home. Elsewhere, use the key as a password.",
    );
  }
  let roles = await rolesAt(engine, caller, tenant, listed);
  // Another process may have granted one a moment ago.
  if (roles.length === 0) roles = await engine.refresh().then(() => rolesAt(engine, caller, tenant, listed));
  if (roles.length === 0) throw noRole();
  const token = await draftToken(engine, caller, { tenant, method });
  return { text: await sealToken(engine, token), token, roles };
}
