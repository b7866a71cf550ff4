import type { ComponentChildren, VNode } from 'preact';
import type { Grant, Page, PageQuery } from '../../api/types';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { counted } from '../../format';
import { inWords, isReserved, kindOf } from '../../names';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { Condition } from '../../ui/Condition';
import { Expiry } from '../../ui/Expiry';
import { Name } from '../../ui/Name';
import { PagedList } from '../../ui/PagedList';
import { Badge } from '../../ui/parts';
import { type Selection, SelectionBar, Tick, useSelection } from '../../ui/selection';
import { GrantDialog } from './GrantDialog';
import { verbOf } from './verb';

function Revoke({ grant: { what, to, byRule } }: { grant: Grant }): VNode {
  const summary = (
    <>
      Take <Name name={what} /> from <Name name={to} />.{' '}
      {byRule && 'A sign-in rule gave it, and will give it again at the next sign-in unless you change the rule.'}
    </>
  );
  const dialog = (
    <ChangeDialog
      title="Revoke this grant?"
      confirm="Revoke the grant"
      done="The grant is revoked."
      summary={summary}
      changes={[{ op: 'revoke', what, from: to }]}
    />
  );
  return (
    <ChangeButton look="quiet risky" label={`Revoke ${inWords(what)} from ${to}`} opens={dialog}>
      Revoke
    </ChangeButton>
  );
}

function RevokeSeveral({ grants }: { grants: Grant[] }): VNode {
  const dialog = (
    <ChangeDialog
      title={`Revoke ${counted(grants.length, 'grant')}?`}
      confirm="Revoke them"
      done="The grants are revoked."
      changes={grants.map(({ what, to }) => ({ op: 'revoke', what, from: to }))}
    />
  );
  return (
    <ChangeButton look="risky" opens={dialog}>
      Revoke the selected
    </ChangeButton>
  );
}

const idOf = ({ what, to, issuer }: Grant): string => [what, to, issuer].join('\t');

function isBuiltIn({ what, to, inCatalog }: Grant): boolean {
  return inCatalog || (isReserved(what) && isReserved(to) && kindOf(what) === 'permission');
}

function GrantRow({ grant, selection }: { grant: Grant; selection?: Selection<Grant> }): VNode {
  const { what, to, issuer, via, expiresAt, byRule, when } = grant;
  const isOurs = issuer === useTenant().name;
  return (
    <li>
      {selection && (
        <Tick
          selection={selection}
          item={grant}
          name={`${inWords(what)} for ${to}`}
          disabled={!isOurs || isBuiltIn(grant)}
        />
      )}
      <div class="sentence">
        <Name name={to} linked /> <span class="soft">{verbOf(grant)}</span> <Name name={what} linked />{' '}
        {via && <Badge>{via} trust</Badge>} {byRule && <Badge>By a sign-in rule</Badge>} <Expiry at={expiresAt} />{' '}
        <Condition when={when} /> {grant.obstacle && <Badge tone="warn">Not in force</Badge>}
      </div>
      {isBuiltIn(grant) ? (
        <small>Built in</small>
      ) : isOurs ? (
        <div class="actions ends">
          {!byRule && (
            <ChangeButton
              look="quiet"
              label={`Edit the grant of ${inWords(what)} to ${to}`}
              opens={<GrantDialog editing={grant} />}
            >
              Edit
            </ChangeButton>
          )}
          <Revoke grant={grant} />
        </div>
      ) : (
        <small>Granted by {issuer}</small>
      )}
    </li>
  );
}

interface Props {
  load: (query: PageQuery) => Promise<Page<Grant>>;
  inputs?: unknown[];
  size?: number;
  search?: 'always';
  /** A list with filters is the tenant's whole one, in which several grants can be selected. */
  filters?: ComponentChildren;
  empty: string;
}

export function GrantList({ empty, ...list }: Props): VNode {
  const us = useTenant().name;
  const ticked = useSelection(idOf);
  const selection = list.filters ? ticked : undefined;
  return (
    <PagedList noun="grants" isCounted {...list} empty={<p class="none">{empty}</p>}>
      {(grants) => (
        <>
          {selection && (
            <SelectionBar selection={selection} page={grants.filter((each) => each.issuer === us && !isBuiltIn(each))}>
              <RevokeSeveral grants={selection.items} />
            </SelectionBar>
          )}
          <ul class="rows">
            {grants.map((grant) => (
              <GrantRow key={idOf(grant)} grant={grant} selection={selection} />
            ))}
          </ul>
        </>
      )}
    </PagedList>
  );
}
