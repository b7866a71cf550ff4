import type { VNode } from 'preact';
import type { ApiRequest } from '../../api/http';
import { trustUpdate } from '../../api/policy';
import type { Change, Trust } from '../../api/types';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { ChangeButton } from '../../ui/ChangeButton';
import { TrustSentence } from '../../ui/TrustSentence';
import { TrustDialog } from './TrustDialog';

interface ActionProps {
  trust: Trust;
  verb: string;
  done: string;
  summary: string;
  change: Change | ApiRequest;
  look?: 'primary' | 'risky';
}

function Action({ trust, verb, done, summary, change, look }: ActionProps): VNode {
  const dialog = (
    <ChangeDialog
      title={`${verb} this trust?`}
      confirm={`${verb} the trust`}
      done={`The trust is ${done}.`}
      summary={
        <>
          <p>
            <b class="statement">
              <TrustSentence trust={trust} />
            </b>
          </p>
          {summary}
        </>
      }
      changes={'op' in change ? [change] : change}
      isDangerous={look === 'risky'}
    />
  );
  return (
    <ChangeButton look={look} opens={dialog}>
      {verb}
    </ChangeButton>
  );
}

export function TrustorActions({ trust }: { trust: Trust }): VNode {
  const { trustee, type, suspended } = trust;
  const toggled = trustUpdate(trust, { suspended: !suspended });
  return (
    <>
      <ChangeButton opens={<TrustDialog editing={trust} />}>Edit</ChangeButton>
      {suspended ? (
        <Action
          trust={trust}
          verb="Resume"
          done="resumed"
          change={toggled}
          summary="The grants that rest on it work again."
        />
      ) : (
        <Action
          trust={trust}
          verb="Suspend"
          done="suspended"
          change={toggled}
          summary="Access stops at once. The grants are kept, and work again when you resume it."
        />
      )}
      <Action
        trust={trust}
        verb="Remove"
        done="removed"
        look="risky"
        change={{ op: 'untrust', trustee, type }}
        summary="Every grant that rests on it is deleted, and stating it again brings none back. To pause it, suspend it instead."
      />
    </>
  );
}

export function TrusteeActions({ trust }: { trust: Trust }): VNode {
  const { trustor, type, answer, state } = trust;
  const exposes = type === 'alpha' ? `, and ${trustor} can list the names of your users and roles` : '';
  return (
    <>
      {answer !== 'accepted' && (
        <Action
          trust={trust}
          verb="Accept"
          done="accepted"
          look={state === 'live' ? undefined : 'primary'}
          change={{ op: 'accept', trustor, type }}
          summary={`Grants can be made under it${exposes}. You can decline it later.`}
        />
      )}
      {answer !== 'declined' && (
        <Action
          trust={trust}
          verb="Decline"
          done="declined"
          look="risky"
          change={{ op: 'decline', trustor, type }}
          summary={`Every grant that rests on it is deleted. Your answer stays, even if ${trustor} states the trust again.`}
        />
      )}
    </>
  );
}
