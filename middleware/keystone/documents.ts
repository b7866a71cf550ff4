import { STATUS_CODES } from 'node:http';
import type { ShownToken } from '../../src/authority/keystone/service';
import { showTime } from '../../src/base/values';
import { localOf, tenantOf } from '../../src/policy/facts/names';
import { JSON_TYPE } from '../http/small-bodies';
import type { Dialect } from '../http/exchange';

// Keystone's answers. A project and a domain are both a tenant, whose name is also their id.

export const KEYSTONE: Dialect = {
  challenge: 'Keystone realm="cttm"',
  type: JSON_TYPE,
  refusal: (message, code) => JSON.stringify({ error: { code, title: STATUS_CODES[code], message } }),
};

const named = (name: string): { id: string; name: string } => ({ id: name, name });

export interface Endpoint {
  url: string;
  region: string;
}

const versionAt = (url: string): object => ({
  id: 'v3.14',
  status: 'stable',
  links: [{ rel: 'self', href: `${url}/` }],
});

export const versionDocument = (url: string): object => ({ version: versionAt(url) });

export const versionsDocument = (url: string): object => ({ versions: { values: [versionAt(url)] } });

function serviceCatalog({ url, region }: Endpoint): object[] {
  const endpoints = ['public', 'internal', 'admin'].map((each) => ({
    id: each,
    interface: each,
    url,
    region,
    region_id: region,
  }));
  return [{ id: 'identity', type: 'identity', name: 'cttm', endpoints }];
}

export function tokenDocument(token: ShownToken, endpoint: Endpoint | undefined): object {
  const { user, project, method, roles } = token;
  return {
    token: {
      methods: [method],
      audit_ids: [token.id],
      issued_at: showTime(token.issuedAt),
      expires_at: showTime(token.expiresAt),
      user: { id: user, name: localOf(user), domain: named(tenantOf(user)) },
      project: { ...named(project), domain: named(project) },
      is_domain: false,
      // Left out, it counts as true.
      is_admin_project: false,
      roles: roles.map(named),
      catalog: endpoint && serviceCatalog(endpoint),
    },
  };
}

export function projectsDocument(tenants: string[]): object {
  return { projects: tenants.map((tenant) => ({ ...named(tenant), domain_id: tenant, enabled: true })), links: {} };
}
