import { entryOf } from '../../base/collections';
import { BYTES, hold } from '../../base/held';
import { race, type Work } from '../../base/work';
import type { GrantFact } from '../facts/facts';
import { everyoneAt, isEveryone, kindOf, tenantOf } from '../facts/names';
import { grantsBetween, grantsHeldBy, type View } from '../facts/view';

// The grants that chains are made of, whether or not they are in force. Here alone is it
// written that a user is a member of its home's `tenant.everyone`.

/** The links that leave a user or a role. */
export type Links = (name: string) => Iterable<GrantFact>;

function homeMembership(user: string): GrantFact {
  const issuer = tenantOf(user);
  return { kind: 'grant', what: everyoneAt(issuer), to: user, issuer };
}

/** Left out while it leads nowhere, so that no list shows it. */
function* homeLink(view: View, user: string): Iterable<GrantFact> {
  const [granted] = grantsHeldBy(view, everyoneAt(tenantOf(user)));
  if (granted) yield homeMembership(user);
}

export function allLinks(view: View): Links {
  return function* (name) {
    yield* grantsHeldBy(view, name);
    if (kindOf(name) === 'user') yield* homeLink(view, name);
  };
}

/** The links by which users hold a name directly. */
export function* linksFromUsers(view: View, name: string): Iterable<GrantFact> {
  if (!isEveryone(name)) return yield* view.grantsOf(name, 'user');
  for (const user of view.names(tenantOf(name), 'user')) yield homeMembership(user.name);
}

/** Every role above some names, with its links that lead toward them. */
export function* seniorsOf(view: View, names: Iterable<string>): Work<Map<string, GrantFact[]>> {
  const seniors = new Map<string, GrantFact[]>();
  for (const name of names) yield void seniors.set(name, []);
  for (const name of seniors.keys()) {
    yield;
    for (const grant of view.grantsOf(name, 'role')) {
      entryOf(seniors, grant.to, () => []).push(grant);
      yield hold(BYTES.object);
    }
  }
  return seniors;
}

function* upFrom(view: View, target: string, user: string): Work<Map<string, GrantFact[]>> {
  const links = yield* seniorsOf(view, [target]);
  const first: GrantFact[] = [];
  const everyone = everyoneAt(tenantOf(user));
  for (const name of links.keys()) {
    first.push(...(name === everyone ? homeLink(view, user) : grantsBetween(view, name, user)));
    yield;
  }
  return links.set(user, first);
}

/** It looks the target up at each role, so a role's other permissions cost nothing. */
function* downFrom(view: View, user: string, target: string): Work<Map<string, GrantFact[]>> {
  const links = new Map<string, GrantFact[]>([[user, []]]);
  for (const [name, leaving] of links) {
    if (kindOf(target) === 'permission') leaving.push(...grantsBetween(view, target, name));
    yield;
    for (const some of [view.grantsTo(name, 'role'), name === user ? homeLink(view, user) : []]) {
      for (const grant of some) {
        leaving.push(grant);
        if (!links.has(grant.what)) links.set(grant.what, []);
        yield hold(BYTES.object);
      }
    }
  }
  return links;
}

/**
 * At least the links of every chain from a user to a name. They are sought from both ends, since any
 * tenant can widen the user's end, and only the owner and its partners the other.
 */
export function* linksBetween(view: View, user: string, target: string): Work<Links> {
  const links = yield* race(downFrom(view, user, target), upFrom(view, target, user));
  return (name) => links.get(name) ?? [];
}
