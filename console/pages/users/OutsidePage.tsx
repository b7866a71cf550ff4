import type { VNode } from 'preact';
import { get } from '../../api/http';
import type { Grant } from '../../api/types';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { counted } from '../../format';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { Condition } from '../../ui/Condition';
import { Expiry } from '../../ui/Expiry';
import { Name } from '../../ui/Name';
import { PagedList } from '../../ui/PagedList';
import { Empty, Page } from '../../ui/parts';
import { SelectionBar, Tick, useSelection } from '../../ui/selection';

const inWords = ({ what, to }: Grant): string => `${to} in ${what}`;

function EndDialog({ memberships }: { memberships: Grant[] }): VNode {
  return (
    <ChangeDialog
      title={`End ${counted(memberships.length, 'membership')}?`}
      confirm={memberships.length === 1 ? 'End it' : 'End them'}
      done={memberships.length === 1 ? 'The membership is ended.' : 'The memberships are ended.'}
      summary="Only the other tenant can give a role of its own back."
      changes={memberships.map(({ what, to, issuer }) => ({
        op: 'endMemberships',
        partner: issuer,
        user: to,
        role: what,
      }))}
      isDangerous
    />
  );
}

export function OutsidePage(): VNode {
  const { name } = useTenant();
  const selection = useSelection(inWords);
  return (
    <Page
      title="Roles elsewhere"
      lead="Another tenant can make one of your users a member of its own role. It needs no trust for that, so you can end it here."
    >
      <div class="card">
        <PagedList<Grant>
          noun="memberships"
          search="always"
          isCounted
          load={(page) => get('listOutsideMemberships', { tenant: name, ...page })}
          empty={<Empty icon="outside">None of your users is a member of another tenant's role.</Empty>}
        >
          {(memberships) => (
            <>
              <SelectionBar selection={selection} page={memberships}>
                <ChangeButton look="risky" opens={<EndDialog memberships={selection.items} />}>
                  End the selected
                </ChangeButton>
              </SelectionBar>
              <ul class="rows">
                {memberships.map((each) => (
                  <li key={inWords(each)}>
                    <Tick selection={selection} item={each} name={inWords(each)} />
                    <div class="sentence">
                      <Name name={each.to} linked /> <span class="soft">is a member of</span> <Name name={each.what} />{' '}
                      <Expiry at={each.expiresAt} /> <Condition when={each.when} />
                    </div>
                    <ChangeButton
                      look="quiet risky"
                      label={`End ${inWords(each)}`}
                      opens={<EndDialog memberships={[each]} />}
                    >
                      End
                    </ChangeButton>
                  </li>
                ))}
              </ul>
            </>
          )}
        </PagedList>
      </div>
    </Page>
  );
}
