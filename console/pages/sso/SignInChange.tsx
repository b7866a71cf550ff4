import type { VNode } from 'preact';
import type { SignInDifference, SignInRule } from '../../api/sso';
import { timeInWords } from '../../format';
import { inWords } from '../../names';
import { lapseInWords } from './lapse';
import { testInWords } from './RuleSentence';

type Summary = SignInDifference['before'];

const yesOrNo = (flag: boolean): string => (flag ? 'Yes' : 'No');

const whom = (rule: Partial<SignInRule>): string =>
  rule.attribute === undefined ? 'everyone' : `those whose ${rule.attribute} ${testInWords(rule)}`;

/** Each setting by its title, as one line or several. */
function linesOf({ settings, provider }: Summary): Record<string, string | string[] | undefined> {
  if (!settings || !provider) return {};
  const { saml, oidc, attributes = {} } = settings;
  const kept = Array.isArray(attributes) ? attributes.map((name) => [name, name] as const) : Object.entries(attributes);
  return {
    Protocol: saml ? 'SAML' : 'OpenID Connect',
    Provider: provider.id,
    'Metadata URL': saml?.metadataUrl,
    'Sign-in page': provider.signOnUrl,
    'Sign-out page': provider.logoutUrl,
    Certificates: provider.certificates?.map(
      ({ subject, fingerprint, expiresAt }) => `${subject}, until ${timeInWords(expiresAt)}, ${fingerprint}`,
    ),
    'Sign-in may start at the provider': saml && yesOrNo(saml.allowUnsolicited ?? false),
    'Client ID': oidc?.clientId,
    'Client secret': provider.hasClientSecret ? 'Stored' : undefined,
    Scopes: oidc?.scopes?.join(' '),
    'Ask UserInfo': oidc && yesOrNo(oidc.userInfo ?? true),
    'Sign out at the provider': oidc && yesOrNo(oidc.endSession ?? true),
    'Users are named by': settings.userAttribute ?? (saml ? 'The NameID' : 'The sub claim'),
    'New people become users': yesOrNo(settings.createUsers ?? true),
    'Roles from rules': lapseInWords(settings.lapseAfterMs),
    'Who may sign in': settings.signInRules?.map((rule) => `Only ${whom(rule)}`),
    'Role rules': settings.roleRules?.map((rule) => `${inWords(rule.role)} for ${whom(rule)}`),
    'Attributes to keep': kept.map(([name, source]) =>
      typeof source === 'string' ? `${source} as ${name}` : `${source.from} as ${name}${source.list ? ', a list' : ''}`,
    ),
  };
}

const onlyIn = (these: string | string[] = [], those: string | string[] = []): string[] => {
  const others = new Set([those].flat());
  return [these].flat().filter((line) => !others.has(line));
};

const cell = (lines: string[]): VNode => (
  <td>
    {lines.length === 0 && <span class="soft">None</span>}
    {lines.map((line, at) => (
      <p key={at}>
        <bdi>{line}</bdi>
      </p>
    ))}
  </td>
);

/** The old and the new value of each sign-in setting that changes. Of a list, the lines that go and come. */
export function SignInChange({ before, after, secretChanges }: SignInDifference): VNode | null {
  const [old, now] = [linesOf(before), linesOf(after)];
  if (secretChanges && now['Client secret']) now['Client secret'] = 'A new one';
  const rows = Object.keys({ ...old, ...now })
    .map((title) => ({ title, gone: onlyIn(old[title], now[title]), come: onlyIn(now[title], old[title]) }))
    .filter(({ gone, come }) => gone.length + come.length > 0);
  if (rows.length === 0) return null;
  return (
    <table class="differences" aria-label="Sign-in settings that change">
      <thead>
        <tr>
          <th scope="col">Setting</th>
          <th scope="col">Old</th>
          <th scope="col">New</th>
        </tr>
      </thead>
      <tbody>
        {rows.map(({ title, gone, come }) => (
          <tr key={title}>
            <th scope="row">{title}</th>
            {cell(gone)}
            {cell(come)}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
