// docs/model.md written down as plainly as it can be: lists, no index, every chain tried.
// It shares no code with the engine. Names here have one spelling.

import { CONDITIONS } from './naive-conditions';

const split = (name) => /^(.*)([@#%])([^@#%]*)$/.exec(name)!;
export const owner = (name) => split(name)[3];
const isUser = (name) => split(name)[2] === '@';
export const isRole = (name) => split(name)[2] === '#';
export const isPermission = (name) => split(name)[2] === '%';
export const isReserved = (name) => !isUser(name) && name.startsWith('tenant.');
const isEveryone = (name) => name.startsWith('tenant.everyone#');
export const stemOf = (name) => name.slice(0, -owner(name).length);
export const whenAfter = (given, old) => (given === 'true' ? undefined : (given ?? old?.when));
const isMembership = (grant) => isUser(grant.to) && isRole(grant.what);
const crosses = (grant) => !isMembership(grant) && owner(grant.what) !== owner(grant.to);
export const idOf = (trust) => `${trust.trustor} ${trust.trustee} ${trust.type}`;
export const timeOf = (text) => (text === undefined ? Infinity : Date.parse(text));

export function refuse(code): never {
  throw Object.assign(new Error(code), { code });
}

export class NaiveModel {
  now = 0;
  state = {
    types: ['alpha', 'beta', 'gamma'],
    tenants: {},
    names: [],
    grants: [],
    trusts: [],
    answers: {},
    users: {},
    shared: {},
    catalog: { version: 0, stems: [], grants: [] },
    /** The roles that a tenant made itself, and that have not been adopted. */
    ownRoles: [],
  };

  createTenant(tenant) {
    if (this.state.tenants[tenant]) refuse('conflict');
    this.state.tenants[tenant] = { requireConsent: false };
    this.state.names.push(`tenant.admin#${tenant}`, `tenant.everyone#${tenant}`);
    this.copyCatalog();
    for (const what of ['read', 'manage', 'check'].map((right) => `tenant.${right}%${tenant}`)) {
      this.state.names.push(what);
      this.state.grants.push({ what, to: `tenant.admin#${tenant}`, issuer: tenant, expiresAt: Infinity });
    }
  }

  deleteTenant(tenant) {
    const { state } = this;
    for (const name of state.names.filter((each) => owner(each) === tenant)) this.erase(name);
    state.trusts = state.trusts.filter((trust) => trust.trustor !== tenant && trust.trustee !== tenant);
    for (const id of Object.keys(state.answers)) if (id.split(' ').includes(tenant)) delete state.answers[id];
    for (const id of Object.keys(state.shared)) if (id.split(' ').includes(tenant)) delete state.shared[id];
    delete state.tenants[tenant];
  }

  defineCatalog({ version, permissions, roles }, { prune, adopt }) {
    const { state } = this;
    const old = state.catalog;
    if (version < old.version) return;
    const stated = Object.entries(roles).flatMap(([role, { inherits, permissions: given }]) => [
      ...inherits.map(({ name, when }) => ({ what: `${name}#`, to: `${role}#`, when: whenAfter(when) })),
      ...given.map(({ name, when }) => ({ what: `${name}%`, to: `${role}#`, when: whenAfter(when) })),
    ]);
    const isRestated = (grant) => stated.some(({ what, to }) => what === grant.what && to === grant.to);
    const grants = [...stated, ...(prune ? [] : old.grants.filter((grant) => !isRestated(grant)))];
    if (grants.some((one) => grants.some((other) => one.what === other.to && one.to === other.what))) refuse('cycle');
    const declared = [...permissions.map((name) => `${name}%`), ...Object.keys(roles).map((name) => `${name}#`)];
    const stems = [...declared, ...(prune ? [] : old.stems)].filter((stem) => !isEveryone(stem));

    for (const name of state.names) if (this.isCatalogs(name) && !stems.includes(stemOf(name))) this.erase(name);
    state.catalog = { version, stems, grants };
    const adopted = adopt ? state.ownRoles.filter((role) => stems.includes(stemOf(role))) : [];
    state.ownRoles = state.ownRoles.filter((role) => !adopted.includes(role));
    this.dropUncovered((grant) => adopted.includes(grant.what));
    this.copyCatalog();
  }

  isCatalogs(name) {
    return this.state.catalog.stems.includes(stemOf(name)) && !this.state.ownRoles.includes(name);
  }

  /** Gives every tenant a copy of the catalog as it is now. */
  copyCatalog() {
    const { state } = this;
    state.grants = state.grants.filter((grant) => !grant.inCatalog);
    for (const issuer of Object.keys(state.tenants)) {
      state.names = [...new Set([...state.names, ...state.catalog.stems.map((stem) => stem + issuer)])];
      for (const stated of state.catalog.grants) {
        const [what, to] = [stated.what + issuer, stated.to + issuer];
        if (state.ownRoles.includes(what) || state.ownRoles.includes(to)) continue;
        state.grants = state.grants.filter((grant) => grant.what !== what || grant.to !== to);
        state.grants.push({ what, to, issuer, expiresAt: Infinity, when: stated.when, inCatalog: true });
      }
    }
  }

  apply(tenant, changes, options = {}) {
    const before = structuredClone(this.state);
    try {
      if (!this.state.tenants[tenant]) refuse('not_found');
      for (const change of changes) this[change.op](tenant, change, options);
    } catch (error) {
      this.state = before;
      throw error;
    }
  }

  create(tenant, { name }) {
    this.requireOwn(tenant, name);
    if (this.state.names.includes(name)) return;
    this.state.names.push(name);
    if (isRole(name)) this.state.ownRoles.push(name);
  }

  remove(tenant, { name }) {
    this.requireOwn(tenant, name);
    if (this.isCatalogs(name)) refuse('forbidden');
    this.erase(name);
    this.copyCatalog();
  }

  updateUser(tenant, { user, attributes, suspended }) {
    this.requireOwn(tenant, user);
    if (!this.state.names.includes(user)) refuse('not_found');
    const old = this.state.users[user];
    this.state.users[user] = { attributes: attributes ?? old?.attributes, suspended: suspended ?? old?.suspended };
  }

  shareAttributes(tenant, { partner, names }) {
    if (tenant === partner) refuse('invalid');
    if (names.length > 0 && !this.state.tenants[partner]) refuse('not_found');
    this.state.shared[`${tenant} ${partner}`] = names;
  }

  endMemberships(tenant, { partner }) {
    if (tenant === partner) refuse('invalid');
    this.state.grants = this.state.grants.filter(
      (grant) => !isMembership(grant) || owner(grant.to) !== tenant || grant.issuer !== partner,
    );
  }

  grant(issuer, { what, to, expiresAt, when }) {
    const old = this.state.grants.find((each) => each.what === what && each.to === to && each.issuer === issuer);
    const grant = { what, to, issuer, expiresAt: timeOf(expiresAt), when: whenAfter(when, old), restsOn: undefined };
    this.revoke(issuer, { what, from: to });
    if (crosses(grant)) {
      const mayMoveTo = (trust) =>
        trust.type !== 'beta' || !old?.restsOn.endsWith('alpha') || this.state.answers[idOf(trust)] === 'accepted';
      const usable = this.state.trusts.filter(
        (trust) => this.isLive(trust) && this.covers(trust, grant) && mayMoveTo(trust),
      );
      grant.restsOn = idOf(usable.find((trust) => trust.type === 'alpha') ?? usable[0] ?? refuse('no_trust'));
    }
    if (![what, to].every((name) => this.state.names.includes(name))) refuse('not_found');
    if (what === to || (!old && this.chainsFrom(what).some((chain) => chain.at(-1).what === to))) refuse('cycle');
    this.state.grants.push(grant);
  }

  revoke(issuer, { what, from: to }) {
    const parties = isMembership({ what, to }) ? [owner(what)] : [owner(what), owner(to)];
    if (!parties.includes(issuer)) refuse('forbidden');
    if (isEveryone(what) || (isEveryone(to) && isReserved(what))) refuse('invalid');
    if (crosses({ what, to }) && (isReserved(what) || (isReserved(to) && !isEveryone(to)))) refuse('invalid');
    if (this.state.grants.some((each) => each.inCatalog && each.what === what && each.to === to)) refuse('forbidden');
    if (isReserved(what) && isPermission(what) && isReserved(to)) refuse('invalid');
    this.state.grants = this.state.grants.filter(
      (each) => each.what !== what || each.to !== to || each.issuer !== issuer,
    );
  }

  trust(trustor, { trustee, type, scope, expiresAt, suspended, when }, _options?) {
    if (trustor === trustee || !this.state.types.includes(type)) refuse('invalid');
    for (const name of scope ?? [])
      if (type !== 'beta' || name !== `tenant.everyone#${trustor}`) this.requireOwn(trustor, name);
    if (!this.state.tenants[trustee] || scope?.some((name) => !this.state.names.includes(name))) refuse('not_found');
    const old = this.trustWith(idOf({ trustor, trustee, type }));
    const trust = {
      trustor,
      trustee,
      type,
      scope,
      suspended,
      expiresAt: timeOf(expiresAt),
      when: whenAfter(when, old),
    };
    this.state.trusts = [...this.state.trusts.filter((each) => idOf(each) !== idOf(trust)), trust];
    if (scope || old?.scope) this.dropUncovered((grant) => grant.restsOn === idOf(trust));
  }

  updateTrust(trustor, { trustee, type, suspended, addToScope = [], when }, options) {
    if (trustor === trustee) refuse('invalid');
    const old = this.trustWith(idOf({ trustor, trustee, type })) ?? refuse('not_found');
    if (addToScope.length > 0 && !old.scope) refuse('invalid');
    const scope = old.scope && [...old.scope, ...addToScope];
    const expiresAt = old.expiresAt === Infinity ? undefined : new Date(old.expiresAt).toISOString();
    this.trust(trustor, { trustee, type, scope, expiresAt, suspended: suspended ?? old.suspended, when }, options);
  }

  untrust(trustor, { trustee, type }) {
    const id = idOf({ trustor, trustee, type });
    if (trustor === trustee || (!this.trustWith(id) && !this.state.types.includes(type))) refuse('invalid');
    this.state.trusts = this.state.trusts.filter((trust) => idOf(trust) !== id);
    this.dropUncovered((grant) => grant.restsOn === id);
  }

  accept(trustee, change) {
    if (!this.state.types.includes(change.type)) refuse('invalid');
    this.answer({ ...change, trustee }, 'accepted');
  }

  decline(trustee, change) {
    this.answer({ ...change, trustee }, 'declined');
  }

  configure(tenant, { requireConsent }) {
    this.state.tenants[tenant].requireConsent = requireConsent;
  }

  /** The roles and permissions that a user holds. With `isPossible`, also those that a resource, a context or a later time might give. */
  holdings(user, { roles, ...asked } = {}) {
    const chains = this.chainsOf(user).filter((chain) => this.counts(chain, asked));
    const active = chains.filter((chain) => !roles || chain.some((link) => this.isAmong(roles, link.what)));
    return new Set(active.map((chain) => chain.at(-1).what));
  }

  isAmong(roles, role) {
    return roles.includes(role);
  }

  counts(chain, asked = {}) {
    const meets = (when, author, consumer) => !when || this.meets(when, author, consumer, chain, asked);
    const allows = (trust) => meets(trust.when, trust.trustor, trust.type === 'beta' ? trust.trustor : trust.trustee);
    for (const link of chain) {
      if (!this.isInForce(link) || !meets(link.when, link.issuer, owner(link.to))) return false;
      if (crosses(link) && !allows(this.trustWith(link.restsOn))) return false;
    }
    if (!isRole(chain[0].what)) return true;
    const start = owner(chain[0].what);
    let hasCrossed = false;
    for (const link of chain.slice(1)) {
      if (hasCrossed && owner(link.what) === start) return false;
      hasCrossed ||= crosses(link);
      if (hasCrossed && isReserved(link.what)) return false;
      if (crosses(link) && owner(link.to) !== start && !this.ownTrusts(link.what, start).some(allows)) return false;
    }
    return true;
  }

  meets(when, author, consumer, chain, { resource, context, isPossible, isHidden }) {
    if (/user/.test(when) && isHidden) return Boolean(isPossible);
    if (/resource|context|now/.test(when) && isPossible) return true;
    const user = chain[0].to;
    const home = owner(user);
    const isKnown = home === consumer && (author === home || this.state.shared[`${home} ${author}`]?.includes('level'));
    const attributes = isKnown ? (this.state.users[user]?.attributes ?? {}) : undefined;
    const passed = author === owner(chain.at(-1).what) ? { resource, context } : {};
    return CONDITIONS[when]({ user, attributes, now: this.now, ...passed });
  }

  ownTrusts(what, start) {
    return this.state.trusts.filter(
      (trust) =>
        this.isLive(trust) &&
        [start, owner(what)].some((issuer) => this.covers(trust, { what, to: `unnamed#${start}`, issuer })) &&
        (trust.type !== 'beta' || this.state.answers[idOf(trust)] === 'accepted'),
    );
  }

  chainsOf(user) {
    if (!this.state.names.includes(user) || this.state.users[user]?.suspended) return [];
    const home = { what: `tenant.everyone#${owner(user)}`, to: user, issuer: owner(user), expiresAt: Infinity };
    return [...this.chainsFrom(user), ...this.chainsFrom(home.what).map((rest) => [home, ...rest])];
  }

  /** The catalog can close a cycle, and a chain may have to go round it once to pass an active role. */
  chainsFrom(name, before = []) {
    if (before.filter((each) => each === name).length > 1) return [];
    return this.state.grants
      .filter((grant) => grant.to === name)
      .flatMap((grant) => [[grant], ...this.chainsFrom(grant.what, [...before, name]).map((rest) => [grant, ...rest])]);
  }

  isInForce(grant) {
    return this.now < grant.expiresAt && (!crosses(grant) || this.isLive(this.trustWith(grant.restsOn)));
  }

  isLive(trust) {
    const answer = this.state.answers[idOf(trust)];
    const hasConsent = answer === 'accepted' || (!answer && !this.state.tenants[trust.trustee].requireConsent);
    return hasConsent && !trust.suspended && this.now < trust.expiresAt && this.state.types.includes(trust.type);
  }

  covers(trust, { what, to, issuer }) {
    const [provider, consumer] = [owner(what), owner(to)];
    const row = {
      alpha: [provider, consumer, provider],
      beta: [consumer, provider, provider],
      gamma: [provider, consumer, consumer],
    }[trust.type];
    if (row.join() !== [trust.trustor, trust.trustee, issuer].join()) return false;
    if (trust.scope && !trust.scope.includes(trust.type === 'beta' ? to : what)) return false;
    if (trust.type === 'gamma' && isPermission(what) && isRole(to) && !trust.scope) return false;
    if (trust.type === 'gamma' && this.isCatalogs(what) && !trust.scope) return false;
    if (trust.type === 'alpha' && isEveryone(to)) return this.state.answers[idOf(trust)] === 'accepted';
    return this.state.answers[idOf(trust)] !== 'declined';
  }

  trustWith(id) {
    return this.state.trusts.find((trust) => idOf(trust) === id);
  }

  answer(ref, answer) {
    if (ref.trustor === ref.trustee) refuse('invalid');
    const isTakenBack = answer === 'declined' && this.state.answers[idOf(ref)];
    if (!this.trustWith(idOf(ref)) && !isTakenBack)
      refuse(this.state.types.includes(ref.type) ? 'not_found' : 'invalid');
    this.state.answers[idOf(ref)] = answer;
    if (answer === 'declined') this.dropUncovered((grant) => grant.restsOn === idOf(ref));
  }

  requireOwn(tenant, name) {
    if (owner(name) !== tenant) refuse('forbidden');
    if (isReserved(name)) refuse('invalid');
  }

  erase(name) {
    const { state } = this;
    state.names = state.names.filter((each) => each !== name);
    state.grants = state.grants.filter((grant) => grant.what !== name && grant.to !== name);
    state.ownRoles = state.ownRoles.filter((each) => each !== name);
    delete state.users[name];
    for (const trust of state.trusts) trust.scope = trust.scope?.filter((each) => each !== name);
  }

  /** Only among some grants: a permission that has become the catalog's keeps those that it had. */
  dropUncovered(isJudged) {
    this.state.grants = this.state.grants.filter((grant) => {
      const trust = this.trustWith(grant.restsOn);
      return !crosses(grant) || !isJudged(grant) || (trust && this.covers(trust, grant));
    });
  }
}
