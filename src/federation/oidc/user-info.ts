import * as client from 'openid-client';
import { cite, SignInFailure } from '../failure';
import type { Sso } from '../settings';
import { attributesOf } from './claims';
import type { Provider } from './discovery';
import type { OidcLink } from './link';
import { explain, refusalIn } from './refusals';

/** The claims that the settings read, and that the ID token lacks. */
function lackingIn(claims: object, { settings, roleRules, attributes = [] }: Sso): string[] {
  const names = new Set(attributesOf(claims).map(([name]) => name));
  const rules = [...(settings.signInRules ?? []), ...roleRules];
  const read = new Set([settings.userAttribute, ...rules.map((rule) => rule.attribute)]);
  for (const { from } of attributes) read.add(from);
  // Okta puts the address in the ID token, and says only in UserInfo whether it is verified.
  if (read.has('email') && !names.has('xms_edov')) read.add('email_verified');
  return [...read].filter((name): name is string => name !== undefined && !names.has(name));
}

/** ADFS, which alone has this field, answers 401 to our token, and never gives more than `sub`. */
const isAdfs = ({ metadata }: Provider): boolean => typeof metadata.access_token_issuer === 'string';

/** Many providers keep all but `sub` for UserInfo. Its failure matters only if something is needed from it. */
export async function userInfoOf(
  link: OidcLink,
  provider: Provider,
  accessToken: string,
  claims: client.IDToken,
): Promise<object | undefined> {
  if (link.oidc.userInfo === false || !provider.metadata.userinfo_endpoint || isAdfs(provider)) return undefined;
  try {
    return await client.fetchUserInfo(provider.configuration(), accessToken, claims.sub);
  } catch (error) {
    const lacking = lackingIn(claims, link.sso).slice(0, 5).map(cite).join(', ');
    if (!lacking) return undefined;
    const refusal = await refusalIn(error, accessToken);
    const { code, message } = refusal
      ? new SignInFailure('user_info', `It answered ${refusal.words}.`)
      : explain(error);
    throw new SignInFailure(
      code,
      `The ID token lacks ${lacking}, and UserInfo failed. ${message} Have the provider put the claims in the ID token, or turn oidc.userInfo off to do without.`,
    );
  }
}
