import type { Exchanges } from '../../src/authority/admin/routes';
import type { TypeOf } from '../../src/base/shapes';
import type { me } from '../../middleware/admin/me';
import { refusalForAdmins } from './advice';
import { API_URL, enteredKey, lapses } from './credentials';

/** A refusal, in words for an admin. */
export class ApiError extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

type Routes = Exchanges & { getMe: { sent: object; answer: TypeOf<typeof me> } };

export type RouteId = keyof Routes;
/** The fields of a route's path, query and body, together. */
export type Sent<Id extends RouteId> = Routes[Id]['sent'];
export type Answer<Id extends RouteId> = Routes[Id]['answer'];

/** The build fills it in, from the admin API's routes. */
declare const ROUTES: Record<RouteId, { method: string; path: string; query: string[]; hasBody: boolean }>;

export interface ApiRequest<Id extends RouteId = RouteId> {
  id: Id;
  sent: object;
}

export function request<Id extends RouteId>(id: Id, sent: Sent<Id>): ApiRequest<Id> {
  return { id, sent };
}

/** Puts each field where its route takes it. A field called `body` is a file, and goes as it is. */
function placed({ id, sent }: ApiRequest, more: object): { url: URL; body?: object } {
  const route = ROUTES[id];
  const left = new Map<string, unknown>(Object.entries(sent));
  function take(name: string): unknown {
    const value = left.get(name);
    left.delete(name);
    return value;
  }
  const path = route.path.replace(/:(\w+)/g, (_, name: string) => {
    const step = String(take(name));
    // A browser would read it as a step up.
    if (/^\.{0,2}$/.test(step)) throw new Error('This cannot be shown for a name that is only dots.');
    return encodeURIComponent(step);
  });
  const url = new URL(path.slice(1), API_URL);
  const query = { ...Object.fromEntries(route.query.map((name) => [name, take(name)])), ...more };
  for (const [name, value] of Object.entries(query)) {
    if (value !== undefined)
      url.searchParams.set(name, typeof value === 'object' ? JSON.stringify(value) : String(value));
  }
  return {
    url,
    body: route.hasBody ? ((left.get('body') as Blob | undefined) ?? Object.fromEntries(left)) : undefined,
  };
}

interface Extras {
  query?: { dryRun?: true; wait?: 'everywhere' };
  ifRevision?: number;
  key?: string;
  /** Gives the answer as a Blob. */
  isFile?: boolean;
}

export async function send<Id extends RouteId>(asked: ApiRequest<Id>, extras: Extras = {}): Promise<Answer<Id>> {
  const { query = {}, ifRevision, key = enteredKey.get() } = extras;
  const { method } = ROUTES[asked.id];
  const { url, body } = placed(asked, query);
  const headers = new Headers({ Accept: 'application/json' });
  if (key) headers.set('Authorization', `Bearer ${key}`);
  if (body) headers.set('Content-Type', body instanceof Blob ? body.type : 'application/json');
  if (ifRevision !== undefined) headers.set('If-Match', `"${ifRevision}"`);

  const mayBeDone = method !== 'GET' && !('dryRun' in query);
  const advice = mayBeDone ? 'The change may or may not have been made: reload to see.' : 'Try again in a moment.';
  const response = await fetch(url, {
    method,
    headers,
    body: body instanceof Blob ? body : body && JSON.stringify(body),
  }).catch(() => {
    throw new ApiError(`The server did not answer. ${advice}`, 0);
  });
  if (response.ok && extras.isFile) return (await response.blob()) as never;
  const answer = await response.json().catch(() => undefined);
  if (response.ok && answer) return answer;
  if (response.status === 401 && asked.id !== 'getMe') lapses.set(lapses.get() + 1);
  throw new ApiError(
    (answer?.detail && refusalForAdmins(answer)) ??
      `The server's answer was not understood (${response.status}). ${advice}`,
    response.status,
  );
}

export async function get<Id extends RouteId>(id: Id, sent: Sent<Id>): Promise<Answer<Id>> {
  return send(request(id, sent));
}

export function getFile<Id extends RouteId>(id: Id, sent: Sent<Id>): Promise<Blob> {
  return send(request(id, sent), { isFile: true }) as Promise<never>;
}

/** Makes a change without a preview. */
export async function make<Id extends RouteId>(
  id: Id,
  sent: Sent<Id>,
): Promise<Exclude<Answer<Id>, { totals: object }>> {
  return (await send(request(id, sent))) as never;
}
