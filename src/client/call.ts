import { CttmError } from '../base/errors';

export interface Service {
  url: string;
  timeoutMs: number;
}

export interface Reply {
  status: number;
  /** The body of a 200, parsed. */
  json?: unknown;
  /** The tenant that was asked, as first written. */
  tenant?: string;
}

export const TENANT_HEADER = 'Cttm-Tenant';

const MOST_BYTES = 1024 * 1024;

/** End users may see the message, so it names no address, and repeats nothing that the other side sent. */
export function noAnswer(reason: string, cause?: unknown): CttmError {
  return new CttmError('unavailable', `The authorization service ${reason}`, { cause });
}

export const garbled = (): CttmError => noAnswer('gave an answer that cannot be read. Check its url.');

async function jsonOf({ body }: Response): Promise<unknown> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
    if ((size += chunk.length) > MOST_BYTES) throw garbled();
    chunks.push(chunk);
  }
  try {
    return JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    throw garbled();
  }
}

/** One request, whose time-out also covers the body. A redirect is not followed: the key goes nowhere else. */
export async function call({ url, timeoutMs }: Service, path: string, key: string, body?: object): Promise<Reply> {
  const deadline = new AbortController();
  const timer = setTimeout(() => deadline.abort(), timeoutMs);
  try {
    const response = await fetch(url + path, {
      method: body ? 'POST' : 'GET',
      headers: { authorization: `Bearer ${key}`, ...(body && { 'content-type': 'application/json' }) },
      body: body && JSON.stringify(body),
      redirect: 'manual',
      signal: deadline.signal,
    });
    if (response.status === 200)
      return { status: 200, json: await jsonOf(response), tenant: response.headers.get(TENANT_HEADER) ?? undefined };
    await response.body?.cancel();
    return { status: response.status };
  } catch (error) {
    if (error instanceof CttmError) throw error;
    if (deadline.signal.aborted) throw noAnswer(`has not answered in ${timeoutMs} ms. Try again shortly.`);
    // Only the code is kept: a parser's error carries the bytes that it read, which may echo the key.
    const code = (error as { cause?: { code?: unknown } }).cause?.code;
    throw noAnswer('cannot be reached. Try again shortly.', code);
  } finally {
    clearTimeout(timer);
  }
}
