import { forAdmins } from './advice';
import { API_URL, enteredKey, lapses } from './credentials';

/** A refusal, with the server's own words for it. */
export class ApiError extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(forAdmins(message));
  }
}

export interface Operation {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** Below the admin router. */
  path: string;
  /** A Blob goes as it is, and anything else as JSON. */
  body?: object;
}

interface Extras {
  query?: object;
  ifRevision?: number;
  key?: string;
  /** Gives the answer as a Blob. */
  isFile?: boolean;
}

export async function send<T>({ method, path, body }: Operation, extras: Extras = {}): Promise<T> {
  const { query = {}, ifRevision, key = enteredKey.get() } = extras;
  const url = new URL(path, API_URL);
  for (const [name, value] of Object.entries(query)) if (value !== undefined) url.searchParams.set(name, value);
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
  if (response.ok && extras.isFile) return (await response.blob()) as T;
  const answer = await response.json().catch(() => undefined);
  if (response.ok && answer) return answer;
  if (response.status === 401 && path !== 'me') lapses.set(lapses.get() + 1);
  throw new ApiError(
    answer?.detail ?? `The server's answer was not understood (${response.status}). ${advice}`,
    response.status,
  );
}

export function get<T>(path: string, query?: object): Promise<T> {
  return send({ method: 'GET', path }, { query });
}

export function getFile(path: string, query?: object): Promise<Blob> {
  return send({ method: 'GET', path }, { query, isFile: true });
}
