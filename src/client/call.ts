import { CttmError, type RefusalReason } from '../base/errors';
import { USER_AGENT } from '../base/user-agent';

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
function noAnswer(fault: string, reason?: RefusalReason, cause?: unknown): CttmError {
  return new CttmError('unavailable', `The authorization service ${fault}`, { reason, cause });
}

export const garbled = (): CttmError => noAnswer('gave an answer that cannot be read. Check its url.');

export function faultOf({ status }: Reply): CttmError {
  if (status === 401) return noAnswer("refused this app's key. Issue a new one.", 'key_refused');
  if (status === 403)
    return noAnswer("does not let this app's key ask about that tenant. It needs tenant.check there.", 'key_refused');
  if (status === 413)
    return new CttmError('limit', 'The resource and the context are too large to send to the service.');
  if (status >= 300 && status < 400) return noAnswer('answered with a redirect. Set url to its final address.');
  return noAnswer(`answered with status ${status}. ${status < 500 ? 'Check its url.' : 'Try again shortly.'}`);
}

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
export async function call(
  { url, timeoutMs }: Service,
  path: string,
  key: string | undefined,
  body?: object,
): Promise<Reply> {
  const deadline = new AbortController();
  const timer = setTimeout(() => deadline.abort(), timeoutMs);
  const json = body && !(body instanceof URLSearchParams) ? JSON.stringify(body) : undefined;
  try {
    const response = await fetch(url + path, {
      method: body ? 'POST' : 'GET',
      headers: {
        ...USER_AGENT,
        ...(key && { authorization: `Bearer ${key}` }),
        ...(json && { 'content-type': 'application/json' }),
      },
      body: json ?? (body as URLSearchParams | undefined),
      redirect: 'manual',
      signal: deadline.signal,
    });
    if (response.status === 200)
      return { status: 200, json: await jsonOf(response), tenant: response.headers.get(TENANT_HEADER) ?? undefined };
    await response.body?.cancel();
    return { status: response.status };
  } catch (error) {
    if (error instanceof CttmError) throw error;
    if (deadline.signal.aborted)
      throw noAnswer(`has not answered in ${timeoutMs} ms. Try again shortly.`, 'service_unreachable');
    // Only the code is kept: a parser's error carries the bytes that it read, which may echo the key.
    const code = (error as { cause?: { code?: unknown } }).cause?.code;
    throw noAnswer('cannot be reached. Try again shortly.', 'service_unreachable', code);
  } finally {
    clearTimeout(timer);
  }
}
