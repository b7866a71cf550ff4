import { requireRight } from '../../src/policy/decisions/callers';
import { isTenantName, localOf, sameName, tenantOf } from '../../src/policy/facts/names';
import { type Asking, findActions, findResources, findUsers, type Found } from '../../src/policy/shown/searches';
import type { Work } from '../../src/base/work';
import type { Fields } from './bodies';
import { readAction, readOptionalObject, readResource, readSought, readSubject, USER_TYPE } from './entities';
import { readCursor, takePage } from './paging';
import type { DecisionPoint } from './point';

interface Search {
  /** All that the results depend on. */
  question: unknown[];
  /** Gives none if the question names nobody. */
  find(asking: Asking): Work<Found> | undefined;
  show(name: string): Fields;
}

function run({ engine, tenant, asker }: DecisionPoint, request: Fields, search: Search): Promise<Fields> {
  readOptionalObject(request.context, 'context');
  const cursor = readCursor(request.page, [tenant, ...search.question]);
  return engine.read(function* (view, moment) {
    yield* requireRight(view, asker, 'tenant.check', tenant, moment);
    const known = view.tenant(tenant);
    const finding = known && search.find({ view, moment, tenant: known.name });
    const { names, hidden, isWholeType }: Found = finding ? yield* finding : { names: [] };
    const { page, items } = yield* takePage(names, cursor);
    const isPaged = page.next_token !== '' || request.page !== undefined;
    return {
      page: isPaged ? page : undefined,
      context: hidden || isWholeType ? { hidden, whole_type: isWholeType } : undefined,
      results: items.map(search.show),
    };
  });
}

export function searchSubjects(point: DecisionPoint, request: Fields): Promise<Fields> {
  const { type, properties } = readSought(request.subject, 'subject');
  const [action, resource] = [readAction(request.action), readResource(request.resource)];
  const home = isTenantName(properties.tenant) ? properties.tenant : undefined;
  const namesUsers = type === USER_TYPE && home === properties.tenant;
  return run(point, request, {
    question: ['subject', type, namesUsers, home, action, resource],
    find: (asking) => (namesUsers ? findUsers(asking, action, resource, home) : undefined),
    show: (user) => ({
      type,
      id: localOf(user),
      properties: sameName(tenantOf(user), point.tenant) ? undefined : { tenant: tenantOf(user) },
    }),
  });
}

export function searchResources(point: DecisionPoint, request: Fields): Promise<Fields> {
  const subject = readSubject(request.subject, point.tenant);
  const [action, { type }] = [readAction(request.action), readSought(request.resource, 'resource')];
  return run(point, request, {
    question: ['resource', subject, action, type],
    find: (asking) => subject && findResources(asking, subject, action, type),
    show: (id) => ({ type, id }),
  });
}

export function searchActions(point: DecisionPoint, request: Fields): Promise<Fields> {
  const [subject, resource] = [readSubject(request.subject, point.tenant), readResource(request.resource)];
  return run(point, request, {
    question: ['action', subject, resource],
    find: (asking) => subject && findActions(asking, subject, resource),
    show: (name) => ({ name }),
  });
}
