import type { Request } from 'express';
import type { Question } from '../../src/authority/decisions/service';
import type { Fields } from '../../src/base/fields';
import { readTenantName } from '../../src/policy/facts/names';
import { addressOf } from '../http/exchange';

interface Endpoint {
  path: string;
  /** Its name in the metadata. */
  parameter: string;
  question: Question;
}

/** AuthZEN's endpoints, under a tenant's decision point. */
export const ENDPOINTS: Endpoint[] = [
  { path: '/access/v1/evaluation', parameter: 'access_evaluation_endpoint', question: 'evaluate' },
  { path: '/access/v1/evaluations', parameter: 'access_evaluations_endpoint', question: 'evaluateMany' },
  { path: '/access/v1/search/subject', parameter: 'search_subject_endpoint', question: 'searchSubjects' },
  { path: '/access/v1/search/resource', parameter: 'search_resource_endpoint', question: 'searchResources' },
  { path: '/access/v1/search/action', parameter: 'search_action_endpoint', question: 'searchActions' },
];

/** It does not look at the policy, so it tells nobody whether the tenant exists. */
export function metadataOf(req: Request, tenant: unknown, baseUrl: string | undefined): Fields {
  const point = `${baseUrl ?? addressOf(req)}/tenants/${readTenantName(tenant)}`;
  return {
    policy_decision_point: point,
    ...Object.fromEntries(ENDPOINTS.map(({ parameter, path }) => [parameter, point + path])),
  };
}
