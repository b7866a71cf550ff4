import type { VNode } from 'preact';
import type { Grant, Page, PageQuery } from '../../api/types';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { isReserved, kindOf } from '../../names';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { Condition } from '../../ui/Condition';
import { Expiry } from '../../ui/Expiry';
import { Name } from '../../ui/Name';
import { PagedList } from '../../ui/PagedList';
import { Badge } from '../../ui/parts';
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
    <ChangeButton look="quiet risky" label={`Revoke ${what} from ${to}`} opens={dialog}>
      Revoke
    </ChangeButton>
  );
}

function GrantRow({ grant }: { grant: Grant }): VNode {
  const { what, to, issuer, via, expiresAt, byRule, when, inCatalog } = grant;
  const isBuiltIn = inCatalog || (isReserved(what) && isReserved(to) && kindOf(what) === 'permission');
  const isOurs = issuer === useTenant().name;
  return (
    <li>
      <div class="sentence">
        <Name name={to} linked /> <span class="soft">{verbOf(grant)}</span> <Name name={what} linked />{' '}
        {via && <Badge>{via} trust</Badge>} {byRule && <Badge>By a sign-in rule</Badge>} <Expiry at={expiresAt} />{' '}
        <Condition when={when} /> {grant.obstacle && <Badge tone="warn">Not in force</Badge>}
      </div>
      {isBuiltIn ? <small>Built in</small> : isOurs ? <Revoke grant={grant} /> : <small>Granted by {issuer}</small>}
    </li>
  );
}

interface Props {
  load: (query: PageQuery) => Promise<Page<Grant>>;
  inputs?: unknown[];
  size?: number;
  search?: 'always';
  empty: string;
}

export function GrantList({ empty, ...list }: Props): VNode {
  return (
    <PagedList noun="grants" {...list} empty={<p class="none">{empty}</p>}>
      {(grants) => (
        <ul class="rows">
          {grants.map((grant) => (
            <GrantRow key={[grant.what, grant.to, grant.issuer].join('\t')} grant={grant} />
          ))}
        </ul>
      )}
    </PagedList>
  );
}
