import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Effect, Fact, Hidden } from '../api/types';
import { counted } from '../format';
import { trustTitle } from '../trusts';
import { Condition } from '../ui/Condition';
import { Expiry } from '../ui/Expiry';
import { Name, Names } from '../ui/Name';
import { Badge } from '../ui/parts';
import { MOST_NAMED, TrustSentence } from '../ui/TrustSentence';
import { CatalogChange } from './CatalogChange';

interface Props {
  effects: Effect[];
  others: Hidden[];
  isPast?: boolean;
}

function factInWords(fact: Fact): ComponentChildren {
  switch (fact.kind) {
    case 'grant':
      return (
        <>
          Grant of <Name name={fact.what} /> to <Name name={fact.to} /> <Expiry at={fact.expiresAt} />{' '}
          <Condition when={fact.when} />
        </>
      );
    case 'trust':
      return (
        <>
          {trustTitle(fact)} ({fact.type}): <TrustSentence trust={fact} />{' '}
          {fact.suspended && <Badge tone="warn">Suspended</Badge>} <Expiry at={fact.expiresAt} />{' '}
          <Condition when={fact.when} />
          {fact.scope && fact.scope.length > MOST_NAMED && <Names names={fact.scope} most={MOST_NAMED} />}
        </>
      );
    case 'answer':
      return `${fact.trustee} has ${fact.answer} ${fact.trustor}'s ${fact.type} trust`;
    case 'key':
      return (
        <>
          Key <bdi>{fact.label ?? fact.id}</bdi> of <Name name={fact.user} />
        </>
      );
    case 'tenant':
      return `Tenant ${fact.name}, where a partner's trust ${fact.requireConsent ? 'must be accepted first' : 'is live at once'}${fact.redirectUris ? `, and whose apps sign people in at ${fact.redirectUris.join(', ')}` : ''}`;
    case 'sso':
      return `Sign-in settings of ${fact.tenant}`;
    case 'binding':
      return (
        <>
          Binding of <Name name={fact.user} /> to one person at the provider
        </>
      );
    case 'scimKeys':
      return `SCIM keys: ${fact.keys.map(({ label, id }) => label ?? id).join(', ')}`;
    case 'scimResource':
      return (
        <>
          SCIM's record of <Name name={fact.name} />, as <bdi>“{fact.knownAs}”</bdi>
          {fact.active === false && ', not active'}
        </>
      );
    case 'scimTombstone':
      if (fact.renamed)
        return (
          <>
            Record of a former name of <Name name={fact.user} />, which stays suspended with the user
          </>
        );
      return (
        <>
          Record that SCIM deleted <Name name={fact.user} />, which keeps the person from signing in
        </>
      );
    case 'domain':
      return `E-mail domain ${fact.domain} of ${fact.tenant}`;
    case 'catalog':
      return `The built-in roles and permissions, version ${fact.version}`;
    case 'invitation':
      return (
        <>
          Invitation to <Name name={fact.role} /> <Expiry at={fact.expiresAt} />
        </>
      );
    case 'sharing':
      return `Attributes of ${fact.tenant}'s users that ${fact.partner}'s conditions may read: ${fact.names.join(', ')}`;
    case 'user':
      return (
        <>
          The user <Name name={fact.name} /> {fact.label && <bdi>“{fact.label}”</bdi>}{' '}
          {fact.suspended && <Badge tone="warn">Suspended</Badge>}{' '}
          {Object.entries(fact.attributes ?? {}).map(([name, value]) => (
            <span key={name} class="badge plain condition">
              {name}: <bdi>{JSON.stringify(value)}</bdi>
            </span>
          ))}
        </>
      );
    case 'role':
    case 'permission':
      return (
        <>
          The {fact.kind} <Name name={fact.name} /> {fact.adopted && <Badge>Built in</Badge>}
        </>
      );
    // No tenant is shown these.
    case 'format':
    case 'retired':
    case 'settings':
      return undefined;
    default:
      // A kind that the API's schema gains fails to compile here, and one from a newer server still shows.
      return `A fact of the kind ${(fact satisfies never as Fact).kind}`;
  }
}

function EffectLine({ before, after, isPast }: Effect & Pick<Props, 'isPast'>): VNode {
  const [tone, verb, past] = !before
    ? ['good', 'Add', 'Added']
    : !after
      ? ['bad', 'Delete', 'Deleted']
      : ['warn', 'Change', 'Changed'];
  return (
    <li>
      <b class={`verb ${tone}`}>{isPast ? past : verb}</b>
      <div class="sentence">
        {factInWords((after ?? before) as Fact)}
        {before && after && after.kind !== 'sso' && <small class="was">Was: {factInWords(before)}</small>}
        {after?.kind === 'catalog' && (
          <CatalogChange before={before?.kind === 'catalog' ? before : undefined} after={after} />
        )}
      </div>
    </li>
  );
}

const MOST_OPEN = 5;

/** What a change does to the policy, in a preview and in the audit trail. */
export function Effects({ effects, others, isPast }: Props): VNode {
  const [isOpen, setOpen] = useState(false);
  const lines = (some: Effect[]): VNode => (
    <ul class="effects">
      {some.map((effect, at) => (
        <EffectLine key={at} {...effect} isPast={isPast} />
      ))}
    </ul>
  );
  return (
    <div class="stack tight">
      {lines(effects.slice(0, MOST_OPEN))}
      {effects.length > MOST_OPEN && (
        <details onToggle={(event) => setOpen(event.currentTarget.open)}>
          <summary>{counted(effects.length - MOST_OPEN, 'more change')}</summary>
          {isOpen && lines(effects.slice(MOST_OPEN))}
        </details>
      )}
      {others.map(({ tenant, count }) => (
        <small key={tenant}>
          Not listed: {counted(count, 'change')} in {tenant}.
        </small>
      ))}
    </div>
  );
}
