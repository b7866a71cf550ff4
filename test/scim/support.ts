import type { AuthorityOptions, SsoOptions } from 'cttm';
import { scimRouter, type ScimRouterOptions } from 'cttm/express';
import type express from 'express';
import { openSite } from '../sso/app';
import type { Saying } from '../sso/provider';

export const USER = 'urn:ietf:params:scim:schemas:core:2.0:User';
export const ENTERPRISE = 'urn:ietf:params:scim:schemas:extension:enterprise:2.0:User';

/** A tenant's SCIM client. */
export function clientAt(base: string, key: string) {
  async function send(method: string, path: string, body?: unknown) {
    const headers = { Authorization: `Bearer ${key}`, 'Content-Type': 'application/scim+json' };
    const res = await fetch(base + path, {
      method,
      headers,
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
    const text = await res.text();
    return { status: res.status, headers: res.headers, body: text && JSON.parse(text) };
  }
  async function must(method: string, path: string, body?: unknown) {
    const answer = await send(method, path, body);
    if (answer.status >= 300) throw new Error(`Refused: ${JSON.stringify(answer.body)}`);
    return answer.body;
  }
  return {
    send,
    must,
    /** Each gives the new resource's id. */
    user: async (userName: string, more = {}): Promise<string> =>
      (await must('POST', '/Users', { schemas: [USER], userName, ...more })).id,
    group: async (displayName: string, ...ids: string[]): Promise<string> =>
      (await must('POST', '/Groups', { displayName, members: ids.map((value) => ({ value })) })).id,
    patch: (path: string, ...Operations: object[]) => must('PATCH', path, { Operations }),
    find: async (path: string, filter: string): Promise<string[]> =>
      (await must('GET', `${path}?filter=${encodeURIComponent(filter)}`)).Resources.map(({ id }: { id: string }) => id),
  };
}

interface Options {
  scim?: ScimRouterOptions;
  sso?: Partial<SsoOptions>;
  authority?: AuthorityOptions;
  framework?: typeof express;
}

/** The example, with UTSA on the tests' own provider and with a SCIM key. */
export async function openScim({ scim, ...options }: Options = {}) {
  const site = await openSite({ ...options, host: (app, authority) => app.use(scimRouter(authority, scim)) });
  const { id: keyId, key } = await site.utsa.issueScimKey();
  const base = `${site.origin}/tenants/UTSA/scim/v2`;
  /** The user that a sign-in gives, or the cause of its failure. */
  async function outcomeOf(saying: Saying = {}) {
    const { page } = await site.signIn(saying);
    return page.status === 200 ? page.text : (await site.failureOn(page))!.cause;
  }
  return { ...site, key, keyId, base, outcomeOf, scim: clientAt(base, key) };
}

export const setActive = (value: unknown) => ({ op: 'Replace', path: 'active', value });

export const scimError = (status: number, scimType: string | undefined, detail: string) => ({
  status,
  body: { status: String(status), ...(scimType && { scimType }), detail: expect.stringContaining(detail) },
});
