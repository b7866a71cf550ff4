import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { reloadAll, useLoad } from '../../api/hooks';
import { explain, findNames } from '../../api/policy';
import type { Hidden, Link } from '../../api/types';
import { hrefOf } from '../../route';
import { useTenant } from '../../shell/tenant';
import { Icon } from '../../ui/Icon';
import { Empty, Failure, Notice, Page } from '../../ui/parts';
import { Picker } from '../../ui/Picker';
import { Chain } from './Chain';
import { Remedy } from './Remedy';

interface Question {
  user: string;
  permission: string;
}

const restsOnTheRequest = (link: Link | Hidden): boolean =>
  'what' in link && /(?<![\w.])(resource|context)[.[]/.test(link.failed ?? '');

function Answer({ user, permission }: Question): VNode {
  const tenant = useTenant().name;
  const { data, error, isLoading } = useLoad(() => explain(tenant, user, permission), [user, permission]);
  if (isLoading) return <Empty>Checking…</Empty>;
  if (!data) return <Failure error={error} />;
  const links = data.blocked ?? data.chain;
  return (
    <section class="card" aria-label="Answer">
      <header class={`verdict ${data.allowed ? 'good' : 'bad'}`}>
        <Icon name={data.allowed ? 'tick' : 'cross'} />
        <div>
          <h2>{data.allowed ? 'Allowed' : 'Denied'}</h2>
          <p>{data.reason}</p>
        </div>
      </header>
      {links.some(restsOnTheRequest) && (
        <Notice tone="plain">
          This check names no item and is no request from the app, so a condition on either shows as not met. In the app
          it may be.
        </Notice>
      )}
      <Chain user={user} permission={permission} links={links} />
      {!data.allowed && <Remedy user={user} permission={permission} denial={data} />}
    </section>
  );
}

export function WhyPage({ query }: { query: URLSearchParams }): VNode {
  const tenant = useTenant().name;
  const asked = { user: query.get('user') ?? '', permission: query.get('permission') ?? '' };
  // What has been typed since the question in the address was asked.
  const [typed, setTyped] = useState({ query, ...asked });
  const { user, permission } = typed.query === query ? typed : asked;

  // An answer is never shown under another question than its own.
  const isAsked = user.trim() === asked.user && permission.trim() === asked.permission;

  function ask(event: Event): void {
    event.preventDefault();
    const href = hrefOf(tenant, 'why', { user: user.trim(), permission: permission.trim() });
    location.hash = href;
    // The question may be the same as before, and the policy not.
    reloadAll();
  }

  return (
    <Page
      title="Check access"
      lead="Why can, or can't, this user do this? The user or the permission must be your own."
    >
      <form class="card" onSubmit={ask}>
        <div class="row">
          <Picker
            label="User"
            hint="Type a partner's user in full, as name@tenant."
            required
            value={user}
            onChange={(value) => setTyped({ query, permission, user: value })}
            find={(search) => findNames(tenant, tenant, ['user'], search)}
          />
          <Picker
            label="Permission"
            hint="Type a partner's permission in full, as name%tenant."
            required
            value={permission}
            onChange={(value) => setTyped({ query, user, permission: value })}
            find={(search) => findNames(tenant, tenant, ['permission'], search)}
          />
          <button class="primary">Check</button>
        </div>
      </form>
      <div aria-live="polite">{isAsked && asked.user && asked.permission && <Answer {...asked} />}</div>
    </Page>
  );
}
