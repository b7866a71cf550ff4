import type { VNode } from 'preact';
import { useLoad } from '../../api/hooks';
import { get } from '../../api/http';
import type { Answer, Page, PageQuery } from '../../api/types';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { useTenant } from '../../shell/tenant';
import { trustId } from '../../trusts';
import { ChangeButton } from '../../ui/ChangeButton';
import { PagedList } from '../../ui/PagedList';
import { Empty } from '../../ui/parts';
import { TrustSentence } from '../../ui/TrustSentence';

function AnswerRow({ trustor, trustee, type, answer }: Answer): VNode {
  const decline = (
    <ChangeDialog
      title="Decline this trust?"
      confirm="Decline the trust"
      done="The trust is declined."
      summary={`If ${trustor} states it again, nothing can be granted under it until you accept it.`}
      changes={[{ op: 'decline', trustor, type }]}
    />
  );
  return (
    <li>
      <div class="sentence">
        You {answer} {trustor}'s {type} trust.
        <small class="was">
          {answer === 'accepted' ? 'If it is stated again: ' : 'You have refused this: '}
          <TrustSentence trust={{ trustor, trustee, type }} />
        </small>
      </div>
      {answer === 'accepted' && (
        <ChangeButton look="quiet risky" label={`Decline ${trustor}'s ${type} trust`} opens={decline}>
          Decline
        </ChangeButton>
      )}
    </li>
  );
}

/** The answers to trusts that their trustors have removed. Most tenants have none, and see nothing. */
export function StandingAnswers(): VNode | null {
  const { name } = useTenant();
  const load = (page: PageQuery): Promise<Page<Answer>> => get('listAnswers', { tenant: name, ...page, stated: false });
  if (!useLoad(() => load({ limit: 1 }), [name]).data?.items.length) return null;
  return (
    <section class="card">
      <h2>Answers that still stand</h2>
      <p class="soft">
        These partners have removed their trusts. If one states its trust again, your answer counts at once.
      </p>
      <PagedList noun="answers" load={load} empty={<Empty>No answer stands.</Empty>}>
        {(answers) => (
          <ul class="rows">
            {answers.map((answer) => (
              <AnswerRow key={trustId(answer)} {...answer} />
            ))}
          </ul>
        )}
      </PagedList>
    </section>
  );
}
