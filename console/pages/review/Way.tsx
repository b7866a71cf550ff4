import type { VNode } from 'preact';
import type { Hidden, TrustRef } from '../../api/types';
import { counted } from '../../format';
import { kindOf } from '../../names';
import { trustTitle } from '../../trusts';
import { Condition } from '../../ui/Condition';
import { Expiry } from '../../ui/Expiry';
import { Name, Names } from '../../ui/Name';
import { Badge } from '../../ui/parts';

type SomeNames = (string | Hidden)[];

interface Terms {
  expiresAt?: string;
  when?: string;
}

export interface ReviewItem extends Terms {
  partner: string;
  direction: 'inbound' | 'outbound';
  what: string;
  to?: string;
  trust?: TrustRef & Terms;
  access: Record<'users' | 'holds' | 'conditional', SomeNames>[];
}

const MOST_GROUPS = 5;

function TermsInWords({ expiresAt, when }: Terms): VNode {
  return (
    <>
      {' '}
      <Condition when={when} /> <Expiry at={expiresAt} />
    </>
  );
}

function Group({ users, holds, conditional }: ReviewItem['access'][number]): VNode {
  return (
    <dl class="facts">
      <dt>Who</dt>
      <dd>
        <Names names={users} noun="user" most={6} />
      </dd>
      {holds.length > 0 && (
        <>
          <dt>Can reach</dt>
          <dd>
            <Names names={holds} />
          </dd>
        </>
      )}
      {conditional.length > 0 && (
        <>
          <dt>
            <Badge tone="warn">Under a condition</Badge>
          </dt>
          <dd>
            <Names names={conditional} />
          </dd>
        </>
      )}
    </dl>
  );
}

/** One way across the boundary: the grant, the trust behind it, and who gets what by it. */
export function Way({ what, to, trust, access, ...terms }: ReviewItem): VNode {
  const groups = access.map((group, at) => <Group key={at} {...group} />);
  return (
    <li class="way">
      <div class="sentence">
        <Name name={what} linked />{' '}
        {to ? (
          <>
            is granted to <Name name={to} linked />
          </>
        ) : kindOf(what) === 'role' ? (
          'has these members'
        ) : (
          'is granted to these users'
        )}
        <TermsInWords {...terms} />
      </div>
      <small>
        {trust ? `Under the trust: ${trustTitle(trust)} (${trust.type})` : 'A membership needs no trust.'}
        {trust && <TermsInWords {...trust} />}
      </small>
      {groups.slice(0, MOST_GROUPS)}
      {groups.length > MOST_GROUPS && (
        <details>
          <summary>{counted(groups.length - MOST_GROUPS, 'more group')}</summary>
          {groups.slice(MOST_GROUPS)}
        </details>
      )}
    </li>
  );
}
