import type { Response } from 'express';
import type { AfterLogout, Outgoing, SsoService } from '../../src/authority/sso/service';
import type { FailureCause } from '../../src/federation/failure';
import { type Html, markup, sendPage, SUBMIT_AT_ONCE } from '../http/page';

const STALE = 'This sign-in took too long, or was used already. Please start again.';

/** What the person is told. The cause in full is for the tenant's admin alone. */
const FOR_PEOPLE: Partial<Record<FailureCause, string>> = {
  unknown_request: STALE,
  replayed: STALE,
  settings_changed: STALE,
  other_browser: 'Please start and finish signing in with the same browser, and allow its cookies.',
  unsolicited: "Please start signing in here, and not at your organisation's portal.",
  provider_refused: "Your organisation's sign-in service did not let you through.",
  provider_unreachable: "Your organisation's sign-in service cannot be reached.",
  session_cookie:
    'This site could not keep you signed in. Its operator needs to set trust proxy, or your browser blocks its cookies.',
  not_admitted: 'This account may not sign in here. Please use the one from your organisation.',
  other_person: 'The account with your name here belongs to somebody else.',
  suspended: 'Your account here is suspended.',
  deprovisioned: 'Your organisation has removed your account here.',
  unknown_user: 'You have no account here yet.',
  transient_name_id:
    'Your organisation sent a transient identifier, which does not say who you are. Its admin needs to set userAttribute.',
};

function hidden(fields: Record<string, string | undefined>): Html[] {
  return Object.entries(fields).flatMap(([name, value]) =>
    value === undefined ? [] : markup`<input type="hidden" name="${name}" value="${value}">`,
  );
}

export function askForTenant(sso: SsoService, res: Response, returnTo: string | undefined, unknown?: string): void {
  const alert = markup`<p role="alert" id="problem">No organisation signs in under that name or address. Check the spelling, or ask its admin for its short name.</p>`;
  const isFirst = unknown === undefined;
  const form = markup`<p>You will sign in with your organisation's own account.</p>
<form method="get" action="${sso.basePath}/">${hidden({ returnTo })}
<label for="tenant">Your organisation's short name, or your e-mail address</label>
<input id="tenant" name="tenant" value="${unknown?.slice(0, 254)}" maxlength="254" required autofocus autocapitalize="none" spellcheck="false"${isFirst ? '' : markup` aria-describedby="problem"`}>
${isFirst ? '' : alert}<button>Continue</button></form>`;
  sendPage(res, isFirst ? 200 : 404, 'Sign in', form);
}

export function sendTo(res: Response, { url, fields }: Outgoing): void {
  if (!fields) return res.redirect(302, url);
  const form = markup`<p>Taking you to your organisation's sign-in service.</p>
<form method="post" action="${url}">${hidden(fields)}<button>Continue</button></form>${SUBMIT_AT_ONCE}`;
  sendPage(res, 200, 'One moment', form);
}

export function showFailure(
  res: Response,
  title: string,
  cause: FailureCause,
  reference: string,
  retry?: string,
): void {
  const text = FOR_PEOPLE[cause] ?? "The answer from your organisation's sign-in service could not be accepted.";
  const body = markup`<p>${text}</p>
<p>If you need help, give your organisation's admin this reference:</p>
<code id="reference">${reference}</code>${retry && markup`<a href="${retry}">Try again</a>`}`;
  sendPage(res, cause === 'malformed' ? 400 : cause === 'provider_unreachable' ? 502 : 403, title, body);
}

export function askToSignOut(sso: SsoService, res: Response, status: number, returnTo: string | undefined): void {
  const form = markup`<p>Do you want to sign out?</p>
<form method="post" action="${sso.basePath}/logout">${hidden({ returnTo })}<button>Sign out</button></form>`;
  sendPage(res, status, 'Sign out', form);
}

function showPartialSignOut(res: Response, returnTo: string): void {
  const body = markup`<p>You are signed out here, but perhaps not at your organisation. To be sure, close the browser.</p>
<a href="${returnTo}">Continue</a>`;
  sendPage(res, 200, 'Signed out', body);
}

export function afterLogout(res: Response, next: AfterLogout): void {
  if ('toProvider' in next) sendTo(res, next.toProvider);
  else if (next.isComplete) res.redirect(303, next.returnTo);
  else showPartialSignOut(res, next.returnTo);
}
