import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { reloadAll, useLoad } from '../../api/hooks';
import { explain, findNames } from '../../api/policy';
import type { Hidden, Link } from '../../api/types';
import { inWords, sameTenant, tenantOf } from '../../names';
import { objectAt, type Place, resourcesAt, tiesOf } from '../../resources/places';
import { type ResourceType, typeOf, useResourceTypes } from '../../resources/types';
import { hrefOf } from '../../route';
import { useTenant } from '../../shell/tenant';
import { TextField } from '../../ui/fields';
import { Icon } from '../../ui/Icon';
import { Empty, Failure, Notice, Page } from '../../ui/parts';
import { Picker } from '../../ui/Picker';
import { Chain } from './Chain';
import { Remedy } from './Remedy';

interface Question {
  user: string;
  permission: string;
  place: Place;
}

const restsOnTheRequest = (link: Link | Hidden): boolean =>
  'what' in link && /(?<![\w.])(resource|context)[.[]/.test(link.failed ?? '');

/** The type that a permission is about. A resource can be named only for the tenant's own. */
function useAskableType(permission: string): ResourceType | undefined {
  const tenant = useTenant().name;
  const type = typeOf(useResourceTypes(), permission);
  return sameTenant(tenantOf(permission), tenant) ? type : undefined;
}

function Answer({ user, permission, place }: Question): VNode {
  const tenant = useTenant().name;
  const type = typeOf(useResourceTypes(), permission);
  const about = useAskableType(permission);
  const resource = about && objectAt(about, place, tenant);
  const { data, error, isLoading } = useLoad(
    () => explain(tenant, user, permission, resource),
    [user, permission, resource],
  );
  if (isLoading) return <Empty>Checking…</Empty>;
  if (!data) return <Failure error={error} />;
  const links = data.blocked ?? data.chain;
  return (
    <section class="card" aria-label="Answer">
      <header class={`verdict ${data.allowed ? 'good' : 'bad'}`}>
        <Icon name={data.allowed ? 'tick' : 'cross'} />
        <div>
          <h2>{data.allowed ? 'Allowed' : 'Denied'}</h2>
          <p>{inWords(data.reason)}</p>
        </div>
      </header>
      {links.some(restsOnTheRequest) && (
        <Notice tone="plain">
          This check {resource ? "knows only the item's ids" : 'names no item'} and is no request from the app, so a
          condition on either shows as not met. In the app it may be.
        </Notice>
      )}
      {type && !resource && !data.allowed && (
        <Notice tone="plain">
          Roles on single resources are not counted here.{' '}
          {about
            ? `Name the ${type.name}, or what it lies in.`
            : `Only ${tenantOf(permission)} can ask about one ${type.name}.`}
        </Notice>
      )}
      <Chain user={user} permission={permission} links={links} />
      {!data.allowed && (
        <Remedy user={user} permission={permission} on={about && resourcesAt(about, place)[0]} denial={data} />
      )}
    </section>
  );
}

export function WhyPage({ query }: { query: URLSearchParams }): VNode {
  const tenant = useTenant().name;
  const { user: askedUser = '', permission: askedPermission = '', ...askedPlace } = Object.fromEntries(query);
  const asked: Question = { user: askedUser, permission: askedPermission, place: askedPlace };
  const types = useResourceTypes();
  // What has been typed since the question in the address was asked.
  const [typed, setTyped] = useState({ query, ...asked });
  const question = typed.query === query ? typed : asked;
  const { user, permission, place } = question;
  const edit = (edits: Partial<Question>): void => setTyped({ ...question, query, ...edits });
  const about = useAskableType(permission.trim());
  const ties = about ? tiesOf(about) : [];
  const idAt = (key: string): string => place[key]?.trim() ?? '';

  // An answer is never shown under another question than its own.
  const isAsked =
    user.trim() === asked.user &&
    permission.trim() === asked.permission &&
    ties.every(({ key }) => idAt(key) === (asked.place[key] ?? ''));

  function ask(event: Event): void {
    event.preventDefault();
    const ids = Object.fromEntries(ties.filter(({ key }) => idAt(key)).map(({ key }) => [key, idAt(key)]));
    const href = hrefOf(tenant, 'why', { user: user.trim(), permission: permission.trim(), ...ids });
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
            onChange={(value) => edit({ user: value })}
            find={(search) => findNames(tenant, tenant, ['user'], search)}
          />
          <Picker
            label="Permission"
            hint="Type a partner's permission in full, as name%tenant."
            required
            value={permission}
            onChange={(value) => edit({ permission: value, place: typeOf(types, value) === about ? place : {} })}
            find={(search) => findNames(tenant, tenant, ['permission'], search)}
          />
          <button class="primary">Check</button>
        </div>
        {about && (
          <div class="row">
            {ties.map(({ key, type }) => (
              <TextField
                key={key}
                label={key === 'id' ? `The ${type}'s id (optional)` : `In the ${type} (optional)`}
                value={place[key] ?? ''}
                onChange={(id) => edit({ place: { ...place, [key]: id } })}
              />
            ))}
          </div>
        )}
      </form>
      <div aria-live="polite">{isAsked && asked.user && asked.permission && <Answer {...asked} />}</div>
    </Page>
  );
}
