import type { ComponentChildren, VNode } from 'preact';
import type { Hidden, Link } from '../../api/types';
import { counted } from '../../format';
import { trustTitle, typeInWords } from '../../trusts';
import { Condition } from '../../ui/Condition';
import { Expiry } from '../../ui/Expiry';
import { Name } from '../../ui/Name';
import { Badge } from '../../ui/parts';
import { verbOf } from '../grants/verb';

const OBSTACLES: Record<NonNullable<Link['obstacle']>, string> = {
  condition_failed: 'A condition is not met',
  grant_expired: 'This grant has expired',
  trust_missing: 'The trust is gone',
  trust_suspended: 'The trust is suspended',
  trust_expired: 'The trust has expired',
  trust_declined: 'The trust was declined',
  trust_awaiting_consent: 'The trust is not yet accepted',
  trust_off: 'This type of trust is turned off',
  no_third_trust: 'Trust does not pass on to a third tenant',
  returns_to_start: 'A chain never returns to where it started',
  administration_crosses: 'Administration never crosses between tenants',
};

function Step({
  tone,
  link,
  children,
}: {
  tone: string;
  link?: ComponentChildren;
  children: ComponentChildren;
}): VNode {
  return (
    <li>
      {link && <div class={`step ${tone}`}>{link}</div>}
      <div class="stop">{children}</div>
    </li>
  );
}

function GrantStep({ link }: { link: Link }): VNode {
  const { trust, obstacle } = link;
  const words = (
    <>
      <p>
        {verbOf(link)} <small>· granted by {link.byRule ? 'a sign-in rule' : link.issuer}</small>{' '}
        <Expiry at={link.expiresAt} /> <Condition when={link.when} />{' '}
        {obstacle && <Badge tone="bad">{OBSTACLES[obstacle] ?? obstacle}</Badge>}
      </p>
      {trust && (
        <p class="crossing">
          This crosses under a trust: <b>{trustTitle(trust)}</b>, and {typeInWords(trust)}.{' '}
          <Expiry at={trust.expiresAt} /> <Condition when={trust.when} />
        </p>
      )}
    </>
  );
  return (
    <Step tone={obstacle ? 'bad' : 'good'} link={words}>
      <Name name={link.what} linked />
    </Step>
  );
}

interface Props {
  user: string;
  permission: string;
  links: (Link | Hidden)[];
}

/** The way from a user to a permission, with the links that fail marked. */
export function Chain({ user, permission, links }: Props): VNode {
  const steps = links.map((link, at) => {
    if ('what' in link) return <GrantStep key={at} link={link} />;
    const next = links[at + 1];
    const reached = next ? 'to' in next && next.to : permission;
    return (
      <Step
        key={at}
        tone="plain"
        link={`${counted(link.count, 'step')} inside ${link.tenant}, which you are not shown`}
      >
        {reached ? <Name name={reached} /> : <span class="name hidden">A role of {link.tenant}</span>}
      </Step>
    );
  });
  return (
    <ol class="chain" aria-label="The chain">
      <Step tone="plain">
        <Name name={user} linked />
      </Step>
      {steps}
      {links.length === 0 && (
        <Step tone="bad" link="No grant in force leads to this permission">
          <Name name={permission} />
        </Step>
      )}
    </ol>
  );
}
