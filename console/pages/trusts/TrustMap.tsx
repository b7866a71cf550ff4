import type { VNode } from 'preact';
import { useLoad } from '../../api/hooks';
import { grantsUnder } from '../../api/policy';
import type { Trust } from '../../api/types';
import { titleOf } from '../../names';
import { useTenant } from '../../shell/tenant';
import { partnerIn, sidesOf, STATES, trustId, trustTitle, typeInWords } from '../../trusts';
import { Badge, Card } from '../../ui/parts';

const MOST_FLOWS = 2;

/** What crosses under a trust, written in the direction that it goes on the map. */
function Flows({ trust }: { trust: Trust }): VNode {
  const us = useTenant().name;
  const { data } = useLoad(() => grantsUnder(us, trust, { limit: MOST_FLOWS }), [trust.grants]);
  const goesOut = sidesOf(trust).provider === us;
  return (
    <span class="flows">
      {data?.items.length === 0 && 'Nothing granted yet'}
      {data?.items.map(({ what, to, when }) => {
        const [near, far] = (goesOut ? [what, to] : [to, what]).map(titleOf);
        return (
          <span key={what + to} class="flow">
            <bdi>{near}</bdi> {goesOut ? '→' : '←'} <bdi>{far}</bdi>
            {when && ', under a condition'}
          </span>
        );
      })}
      {data?.next && `and ${(trust.grants - MOST_FLOWS).toLocaleString()} more`}
    </span>
  );
}

function Lane({ trust }: { trust: Trust }): VNode {
  const { tone, text } = STATES[trust.state];
  const direction = trust.trustor === useTenant().name ? 'out' : 'in';
  return (
    <button type="button" class={`lane ${tone}`} onClick={() => document.getElementById(trustId(trust))?.focus()}>
      <span>
        <b>{trustTitle(trust)}</b> <span class="soft">{typeInWords(trust)}</span>
      </span>
      <span class={`arrow ${direction}`}>
        <Badge tone={tone}>
          {text}
          {trust.when && ', under a condition'}
        </Badge>
      </span>
      <Flows trust={trust} />
    </button>
  );
}

/** This tenant on the left, its partners on the right, and an arrow from each trustor to its trustee. */
export function TrustMap({ trusts }: { trusts: Trust[] }): VNode {
  const us = useTenant().name;
  const partners = [...new Set(trusts.map((trust) => partnerIn(trust, us)))];
  return (
    <Card
      title="Trust map"
      lead="Each arrow points from who trusts to who is trusted. Under it is what has been given, and to whom."
    >
      <div class="map">
        <div class="party us">
          <b>{us}</b>
          <small>You</small>
        </div>
        <ul>
          {partners.map((partner) => (
            <li key={partner}>
              <div class="lanes">
                {trusts
                  .filter((trust) => partnerIn(trust, us) === partner)
                  .map((trust) => (
                    <Lane key={trustId(trust)} trust={trust} />
                  ))}
              </div>
              <div class="party">
                <b>{partner}</b>
                <small>Partner</small>
              </div>
            </li>
          ))}
        </ul>
      </div>
    </Card>
  );
}
