import * as client from 'openid-client';
import { cite, type FailureCause, SignInFailure } from '../failure';

// Only the library's messages and the provider's error fields are used. The rest of an error may hold tokens.

const CAUSES: [RegExp, FailureCause][] = [
  [/"(aud|azp)"/, 'wrong_audience'],
  [/"iss"|issuer/, 'wrong_issuer'],
  [/"(exp|nbf|iat)"/, 'clock'],
  [/signature|"alg"|JWS/, 'bad_signature'],
  [/"(nonce|state)"/, 'unknown_request'],
  [/HTTP (response )?status|content-type/, 'provider_unreachable'],
];

/** A provider's "no". */
export interface Refusal {
  status?: number;
  /** OAuth's error code. */
  error?: string;
  /** Its code and its description, quoted. */
  words: string;
}

interface ErrorFields {
  error?: unknown;
  error_description?: unknown;
}

/** `secret` is taken out of the words, since a provider may repeat what it was sent. */
export function refusalOf({ error, error_description }: ErrorFields, status?: number, secret?: string): Refusal {
  const said = [error, error_description].filter((each) => typeof each === 'string' && each !== '').join(': ');
  const forms = secret ? [secret, encodeURIComponent(secret)] : [];
  const words = forms.reduce((text, form) => text.replaceAll(form, '…'), said);
  return {
    status,
    error: typeof error === 'string' ? error : undefined,
    words: said ? cite(words) : `status ${status}`,
  };
}

/** The refusal behind an error of the library's, whether it came in the body or in a WWW-Authenticate header. */
export async function refusalIn(thrown: unknown, secret: string | undefined): Promise<Refusal | undefined> {
  if (thrown instanceof client.ResponseBodyError) return refusalOf(thrown, thrown.status, secret);
  const challenged = thrown instanceof client.WWWAuthenticateChallengeError ? thrown : undefined;
  const response = challenged?.response ?? (thrown as Error | undefined)?.cause;
  if (!(response instanceof Response) || ![400, 401, 403].includes(response.status)) return undefined;
  const body = (await response.json().catch(() => undefined)) as ErrorFields | null | undefined;
  return refusalOf(body?.error ? body : (challenged?.cause[0]?.parameters ?? {}), response.status, secret);
}

export function refusedFailure({ error, words }: Refusal): SignInFailure {
  // Entra ID calls an unknown scope an invalid client.
  if (error === 'invalid_scope' || /\bscopes?\b/i.test(words)) {
    return new SignInFailure(
      'bad_scope',
      `The provider does not accept a scope. It answered ${words}. Check oidc.scopes.`,
    );
  }
  return new SignInFailure('provider_refused', `The provider answered ${words}.`);
}

export function explain(thrown: unknown): SignInFailure {
  const chain: Error[] = [];
  for (
    let error = thrown as Error;
    typeof error?.message === 'string' && chain.length < 5;
    error = error.cause as Error
  ) {
    if (error instanceof SignInFailure) return error;
    chain.push(error);
  }
  const messages = chain.slice(0, 2).flatMap(({ name, message }) => (name === 'SyntaxError' ? [] : message));
  const words = [...new Set(messages)].join(': ');
  const cause = CAUSES.find(([pattern]) => pattern.test(words))?.[1] ?? 'malformed';
  return new SignInFailure(cause, `The provider's answer cannot be used: ${cite(words)}.`);
}
