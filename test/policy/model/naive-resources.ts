// What resources add to the naive model. It shares no code with the engine either.
// Ids are few, so every role on a resource is written out as a name.

import { idOf, isPermission, isReserved, isRole, NaiveModel, owner, refuse, stemOf, timeOf, whenAfter } from './naive';

export const HEX = '0123456789abcdef01234567';
/** Each id, and how a name spells it. */
export const SPELLINGS = { 1: '1', aB: 'a_b', [HEX]: HEX };

export const roleOn = (role, type, id) => role.replace('#', `@${type}:${SPELLINGS[id]}#`);
const isOnResource = (name) => isRole(name) && name.includes('@');
export const wholeOf = (name) => name.replace(/@[^@#%]*(?=[#%])/, '');

function resourceIn(name) {
  const [, type, spelling] = /@(.*):(.*)#/.exec(name)!;
  return { type, id: Object.keys(SPELLINGS).find((id) => SPELLINGS[id] === spelling) };
}

function textOf(value) {
  if (typeof value === 'string') return value;
  if (Number.isInteger(value)) return String(value);
  return value?._bsontype === 'ObjectId' ? value.toHexString() : undefined;
}

export class NaiveResources extends NaiveModel {
  constructor() {
    super();
    Object.assign(this.state, { resources: {}, conditions: {} });
  }

  defineCatalog({ permissions, resources, ...catalog }, options) {
    super.defineCatalog({ ...catalog, permissions: permissions.map(({ name }) => name) }, options);
    const { state } = this;
    state.resources = { ...(options.prune ? {} : state.resources), ...resources };
    for (const { name, when } of permissions) state.conditions[`${name}%`] = whenAfter(when);
    for (const name of state.names.filter(isOnResource)) if (!state.resources[resourceIn(name).type]) this.erase(name);
    this.copyCatalog();
  }

  copyCatalog() {
    super.copyCatalog();
    const { state } = this;
    const roles = state.names.filter((name) => isRole(name) && !isReserved(name) && !isOnResource(name));
    const onResources = roles.flatMap((role) =>
      Object.keys(state.resources).flatMap((type) => Object.keys(SPELLINGS).map((id) => roleOn(role, type, id))),
    );
    state.names = [...new Set([...state.names, ...onResources])];
  }

  isCatalogs(name) {
    return !isOnResource(name) && super.isCatalogs(name);
  }

  create(tenant, change) {
    super.create(tenant, change);
    this.copyCatalog();
  }

  erase(name) {
    for (const each of this.state.names) if (each === name || wholeOf(each) === name) super.erase(each);
  }

  removeResource(tenant, { type, id }) {
    if (!this.state.resources[type]) refuse('not_found');
    for (const name of this.state.names.filter(isOnResource))
      if (name === roleOn(wholeOf(name), type, id) && owner(name) === tenant) this.erase(name);
    this.copyCatalog();
  }

  updateGrant(issuer, { what, to, expiresAt, when }) {
    const grant = this.state.grants.find((each) => each.what === what && each.to === to && each.issuer === issuer);
    if (!grant) refuse('not_found');
    if (grant.inCatalog) refuse('forbidden');
    if (expiresAt !== undefined) grant.expiresAt = timeOf(expiresAt ?? undefined);
    grant.when = whenAfter(when, grant);
  }

  trust(trustor, change, { force } = {}) {
    const shared = this.trustWith(idOf({ trustor, ...change }))?.scope?.filter(isOnResource) ?? [];
    super.trust(trustor, change);
    if (!force && shared.some((role) => !change.scope?.includes(role))) refuse('conflict');
  }

  share(trustor, { role, with: trustee }) {
    const trust = this.trustWith(idOf({ trustor, trustee, type: 'gamma' }));
    if (!trust) return this.trust(trustor, { trustee, type: 'gamma', scope: [role] });
    if (!this.state.names.includes(role)) refuse('not_found');
    if (trust.scope) trust.scope = [...new Set([...trust.scope, role])];
    else if (!this.wouldCover(trust, role)) refuse('conflict');
  }

  unshare(trustor, { role, with: trustee }) {
    const trust = this.trustWith(idOf({ trustor, trustee, type: 'gamma' }));
    if (!trust || !this.state.names.includes(role)) return;
    trust.scope = trust.scope?.filter((name) => name !== role);
    if (this.wouldCover(trust, role)) refuse('conflict');
    this.dropUncovered((grant) => grant.restsOn === idOf(trust));
  }

  /** Whatever the partner's answer is, since it can change that by itself. */
  wouldCover({ scope }, role) {
    return scope ? this.isAmong(scope, role) : !this.isCatalogs(wholeOf(role));
  }

  covers(trust, grant) {
    const whole = { ...grant, what: wholeOf(grant.what) };
    return super.covers(trust, whole) || (trust.scope?.includes(grant.what) && super.covers(trust, grant));
  }

  isAmong(roles, role) {
    return roles.includes(role) || roles.includes(wholeOf(role));
  }

  typeOf(permission) {
    const { resources } = this.state;
    return Object.keys(resources).find((type) =>
      resources[type].permissions?.some((name) => `${name}%` === stemOf(permission)),
    );
  }

  /** A chain goes on past one role on a resource, inside that role's tenant, to a permission that has a type. */
  chainsOf(user) {
    return super.chainsOf(user).flatMap((chain) => {
      const role = chain.at(-1).what;
      if (!isOnResource(role)) return [chain];
      const onward = this.chainsFrom(wholeOf(role)).filter(
        (rest) => rest.every(({ what }) => owner(what) === owner(role)) && this.typeOf(rest.at(-1).what),
      );
      return [chain, ...onward.map((rest) => [...chain, ...rest])];
    });
  }

  /** With `isAnywhere`, as for a resource that lies in everything and of which nothing else is known. */
  counts(chain, asked = {}) {
    const { what } = chain.at(-1);
    if (!super.counts(chain, asked)) return false;
    if (!isPermission(what)) return true;
    const when = this.state.conditions[stemOf(what)];
    if (when && !this.meets(when, owner(what), owner(what), chain, asked)) return false;

    const about = this.typeOf(what);
    const { id = '_id', tenant = 'tenant', in: parents = {} } = this.state.resources[about] ?? {};
    const { resource } = asked;
    if (about && resource !== undefined && textOf(resource?.[tenant]) !== owner(what)) return false;
    const place = this.placeOf(chain);
    if (!place) return true;
    if (asked.isPossible || asked.isAnywhere) return place.type === about || place.type in parents;
    if (!resource) return false;
    const isIt = place.type === about && textOf(resource[id]) === place.id;
    return isIt || (place.type in parents && [resource[parents[place.type]]].flat().map(textOf).includes(place.id));
  }

  placeOf(chain) {
    const link = chain.find(({ what }) => isOnResource(what));
    return link && resourceIn(link.what);
  }

  /** The permissions that a user holds with nothing passed, whole or as `q@project:1%A`. */
  permissionsWithPlaces(user) {
    const chains = this.chainsOf(user).filter(
      (chain) => isPermission(chain.at(-1).what) && this.counts(chain, { isAnywhere: true }),
    );
    const names = chains.map((chain) => {
      const [{ what }, place] = [chain.at(-1), this.placeOf(chain)];
      return place ? what.replace('%', `@${place.type}:${SPELLINGS[place.id]}%`) : what;
    });
    return [...new Set(names)].filter((name) => name === wholeOf(name) || !names.includes(wholeOf(name))).sort();
  }
}
