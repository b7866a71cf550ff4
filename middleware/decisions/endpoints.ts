import type { Request } from 'express';
import { CttmError, quote } from '../../src/base/errors';
import { readTenantName } from '../../src/policy/facts/names';
import type { Fields } from './bodies';
import { evaluate, evaluateMany } from './evaluations';
import type { DecisionPoint } from './point';
import { searchActions, searchResources, searchSubjects } from './searches';

interface Endpoint {
  path: string;
  /** Its name in the metadata. */
  parameter: string;
  answer(point: DecisionPoint, request: Fields): Promise<object>;
}

/** AuthZEN's endpoints, under a tenant's decision point. */
export const ENDPOINTS: Endpoint[] = [
  { path: '/access/v1/evaluation', parameter: 'access_evaluation_endpoint', answer: evaluate },
  { path: '/access/v1/evaluations', parameter: 'access_evaluations_endpoint', answer: evaluateMany },
  { path: '/access/v1/search/subject', parameter: 'search_subject_endpoint', answer: searchSubjects },
  { path: '/access/v1/search/resource', parameter: 'search_resource_endpoint', answer: searchResources },
  { path: '/access/v1/search/action', parameter: 'search_action_endpoint', answer: searchActions },
];

export function addressOf(req: Request): string {
  const host = req.headers.host ?? '';
  if (/^[\w.:[\]-]+$/.test(host)) return `${req.protocol}://${host}${req.baseUrl}`;
  throw new CttmError('invalid', `${quote(host)} is not a host. Send the Host header of this service.`);
}

/** It does not look at the policy, so it tells nobody whether the tenant exists. */
export function metadataOf(req: Request, tenant: unknown, baseUrl: string | undefined): Fields {
  const point = `${baseUrl ?? addressOf(req)}/tenants/${readTenantName(tenant)}`;
  return {
    policy_decision_point: point,
    ...Object.fromEntries(ENDPOINTS.map(({ parameter, path }) => [parameter, point + path])),
  };
}
