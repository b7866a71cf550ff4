import { search, type Sought } from '../access/searches';
import { isTenantName, localOf, sameName, tenantOf } from '../../policy/facts/names';
import type { Fields } from '../../base/fields';
import { isUserType, passedIn, readAction, readResource, readSought, readSubject } from './entities';
import { pageAfter, pagingAt, readCursor } from './paging';
import type { DecisionPoint } from './point';

/** With nothing sought, the question names nobody. */
async function run(
  point: DecisionPoint,
  request: Fields,
  sought: Sought | undefined,
  show: (name: string) => Fields,
): Promise<Fields> {
  // Each resource that is found has properties of its own, which are not known here.
  const passed = passedIn(sought?.of === 'resources' ? { ...request, resource: undefined } : request);
  const cursor = readCursor(request.page, [point.tenant, sought, passed]);
  const results = await search(point.engine, point, sought, passed, pagingAt(cursor));
  const { hidden, isWholeType, isConditional } = results;
  const { page, items } = pageAfter(cursor, results);
  return {
    page: page.next_token !== '' || request.page !== undefined ? page : undefined,
    context:
      hidden || isWholeType || isConditional
        ? { hidden, whole_type: isWholeType, conditional: isConditional }
        : undefined,
    results: items.map(show),
  };
}

export function searchSubjects(point: DecisionPoint, request: Fields): Promise<Fields> {
  const { type, properties } = readSought(request.subject, 'subject');
  const [action, resource] = [readAction(request.action), readResource(request.resource)];
  const home = isTenantName(properties.tenant) ? properties.tenant : undefined;
  const namesUsers = isUserType(type) && home === properties.tenant;
  return run(point, request, namesUsers ? { of: 'users', action, resource, home } : undefined, (user) => ({
    type,
    id: localOf(user),
    properties: sameName(tenantOf(user), point.tenant) ? undefined : { tenant: tenantOf(user) },
  }));
}

export function searchResources(point: DecisionPoint, request: Fields): Promise<Fields> {
  const caller = readSubject(request.subject, point.tenant);
  const [action, { type }] = [readAction(request.action), readSought(request.resource, 'resource')];
  return run(point, request, caller && { of: 'resources', caller, action, type }, (id) => ({ type, id }));
}

export function searchActions(point: DecisionPoint, request: Fields): Promise<Fields> {
  const [caller, resource] = [readSubject(request.subject, point.tenant), readResource(request.resource)];
  return run(point, { ...request, action: undefined }, caller && { of: 'actions', caller, resource }, (name) => ({
    name,
  }));
}
