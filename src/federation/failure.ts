export const FAILURE_CAUSES = [
  'malformed',
  'provider_refused',
  'provider_unreachable',
  'unsigned',
  'unknown_certificate',
  'bad_signature',
  'encryption',
  'wrong_issuer',
  'wrong_audience',
  'wrong_destination',
  'clock',
  'replayed',
  'unknown_request',
  'unsolicited',
  'other_browser',
  'settings_changed',
  'session_cookie',
  'metadata',
  'client_secret',
  'bad_scope',
  'user_info',
  'transient_name_id',
  'missing_attribute',
  'bad_subject',
  'not_admitted',
  'other_person',
  'suspended',
  'deprovisioned',
  'unknown_user',
  'quota',
] as const;

export type FailureCause = (typeof FAILURE_CAUSES)[number];

/** A sign-in or a logout that is refused. The message is for the tenant's admin, and is not shown to the person. */
export class SignInFailure extends Error {
  override readonly name = 'SignInFailure';

  constructor(
    readonly code: FailureCause,
    message: string,
    /** The user that it is about, where an admin can do something for that user. */
    readonly user?: string,
  ) {
    super(message);
  }
}

/** Like `quote`, but long enough to compare two URLs by. */
export function cite(text: string | undefined): string {
  if (text === undefined) return 'nothing';
  const short = text.length > 300 ? `${text.slice(0, 300)}…` : text;
  return `"${short.replace(/[\p{Cc}\p{Cf}\p{Cs}\u2028\u2029]/gu, '\ufffd')}"`;
}
