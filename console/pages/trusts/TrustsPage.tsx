import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { listTrusts } from '../../api/policy';
import type { Filter, Trust, TrustState } from '../../api/types';
import { forgetQuery, hrefOf, useKept } from '../../route';
import { openDialog } from '../../shell/overlays';
import { useTenant } from '../../shell/tenant';
import { STATES, TRUST_TYPES, trustId, waitsFor } from '../../trusts';
import { ChangeButton } from '../../ui/ChangeButton';
import { SelectField } from '../../ui/fields';
import { Icon } from '../../ui/Icon';
import { PagedList } from '../../ui/PagedList';
import { Empty, Notice, Page } from '../../ui/parts';
import { FirstSteps } from './FirstSteps';
import { StandingAnswers } from './StandingAnswers';
import { TrustCard } from './TrustCard';
import { TrustDialog } from './TrustDialog';
import { TrustMap } from './TrustMap';

const PAGE_SIZE = 12;

const FILTERS: [Filter<'listTrusts', 'state'>, string][] = [
  ['', 'All trusts'],
  ['waiting', 'Waiting for our answer'],
  ...Object.entries(STATES).map(([state, { text }]): [TrustState, string] => [state as TrustState, text]),
];

const cardOf = (trust: Trust): VNode => <TrustCard key={trustId(trust)} trust={trust} />;

export function TrustsPage({ query }: { query: URLSearchParams }): VNode {
  const { name, mayManage, counts } = useTenant();
  const [state, setState] = useKept<Filter<'listTrusts', 'state'>>('state', '');
  const partner = query.get('partner') ?? undefined;

  useEffect(() => {
    const type = TRUST_TYPES.find((each) => each === query.get('type'));
    if (!type || !mayManage) return;
    openDialog(<TrustDialog start={{ type, trustee: query.get('trustee') ?? '', scope: query.getAll('scope') }} />);
    forgetQuery();
  }, [query]);

  const empty = (
    <div class="card">
      <Empty icon="trusts">
        {name} has no trusts, so nothing crosses to or from another tenant. State a trust to share a role with a
        partner. You can take it back at any time.
      </Empty>
    </div>
  );

  return (
    <Page
      title="Trusts"
      lead={`A trust lets roles and permissions cross between ${name} and one partner.`}
      actions={
        <ChangeButton look="primary" opens={<TrustDialog />}>
          <Icon name="plus" /> State a trust
        </ChangeButton>
      }
    >
      <FirstSteps />
      {partner && (
        <Notice tone="plain">
          These are only the trusts with {partner}. <a href={hrefOf(name, 'trusts')}>Show all</a>
        </Notice>
      )}
      <PagedList
        noun="trusts"
        size={PAGE_SIZE}
        isCounted
        inputs={[state, partner]}
        filters={
          (counts.trusts > PAGE_SIZE || state !== '') && (
            <SelectField label="Show" value={state} onChange={setState} options={FILTERS} />
          )
        }
        load={(page) => listTrusts(name, { ...page, partner, state: state || undefined, order: 'waiting' })}
        empty={state || partner ? <Empty>No trust fits.</Empty> : empty}
      >
        {(trusts) => (
          <>
            {trusts.filter((trust) => waitsFor(trust, name)).map(cardOf)}
            <TrustMap trusts={trusts} />
            {trusts.filter((trust) => !waitsFor(trust, name)).map(cardOf)}
          </>
        )}
      </PagedList>
      <StandingAnswers />
    </Page>
  );
}
