import type { VNode } from 'preact';
import { grantsUnder } from '../../api/policy';
import type { Trust } from '../../api/types';
import { counted } from '../../format';
import { hrefOf } from '../../route';
import { useTenant } from '../../shell/tenant';
import { canGrantUnder, sidesOf, STATES, trustId, trustTitle, waitsFor, wholeNamesIn } from '../../trusts';
import { ChangeButton } from '../../ui/ChangeButton';
import { Condition } from '../../ui/Condition';
import { Expiry } from '../../ui/Expiry';
import { Names } from '../../ui/Name';
import { Badge } from '../../ui/parts';
import { MOST_NAMED, TrustSentence } from '../../ui/TrustSentence';
import { GrantDialog } from '../grants/GrantDialog';
import { GrantList } from '../grants/GrantList';
import { TrusteeActions, TrustorActions } from './TrustActions';

function whyNothingFlows(trust: Trust, us: string): string {
  const who = (tenant: string): string => (tenant === us ? 'you' : tenant);
  if (trust.state === 'awaiting_consent')
    return `Nothing can be granted until ${trust.trustee === us ? 'you accept' : `${trust.trustee} accepts`} it.`;
  if (trust.state !== 'live') return 'Nothing can be granted while this trust is not live.';
  return `A trust gives no access by itself. The next step is a grant, made by ${who(sidesOf(trust).issuer)}.`;
}

export function TrustCard({ trust }: { trust: Trust }): VNode {
  const us = useTenant().name;
  const { tone, text } = STATES[trust.state];
  const whole = wholeNamesIn(trust.scope);
  const shares = (trust.scope?.length ?? 0) - whole.length;
  return (
    <section class="card trust" id={trustId(trust)} tabIndex={-1} aria-label={`${trustTitle(trust)} (${trust.type})`}>
      <header class="heading">
        <div class="stack tight">
          <h2>
            <TrustSentence trust={trust} />
          </h2>
          <div class="actions">
            <Badge tone={tone}>{waitsFor(trust, us) ? 'Waits for your answer' : text}</Badge>
            <Expiry at={trust.expiresAt} />
            <Condition when={trust.when} />
            <small>
              {trustTitle(trust)}, type {trust.type}
              {trust.answer === 'accepted' && `, accepted by ${trust.trustee}`}
            </small>
          </div>
        </div>
        <div class="actions">
          {canGrantUnder(trust, us) && (
            <ChangeButton look="primary" opens={<GrantDialog across={sidesOf(trust)} />}>
              Grant
            </ChangeButton>
          )}
          {trust.trustor === us ? <TrustorActions trust={trust} /> : <TrusteeActions trust={trust} />}
        </div>
      </header>
      {trust.scope && trust.scope.length > MOST_NAMED && (
        <div class="sentence">
          <small>Covers</small> <Names names={trust.type === 'gamma' ? whole : trust.scope} />{' '}
          {trust.type === 'gamma' && shares > 0 && (
            <a href={hrefOf(us, 'resources')}>{counted(shares, 'role')} on single resources</a>
          )}
        </div>
      )}
      <GrantList
        size={5}
        inputs={[trustId(trust), trust.grants]}
        load={(page) => grantsUnder(us, trust, page)}
        empty={whyNothingFlows(trust, us)}
      />
    </section>
  );
}
