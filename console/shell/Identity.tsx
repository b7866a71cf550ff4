import type { VNode } from 'preact';
import { enteredKey, keepKey } from '../api/credentials';
import type { Me } from '../api/types';

/** Where the host signs a visitor in or out, with the way back here. */
export function signInHref(loginUrl: string, place: string): string {
  const url = new URL(loginUrl, location.href);
  url.searchParams.set('returnTo', location.pathname + place);
  return url.href;
}

export function Identity({ me }: { me: Me }): VNode {
  return (
    <div class="identity">
      <span>
        Signed in as <b>{me.operator ? 'the operator' : <bdi>{me.user}</bdi>}</b>
      </span>
      {enteredKey.use() ? (
        <button type="button" class="quiet" onClick={() => keepKey(undefined)}>
          Forget the key
        </button>
      ) : (
        <span class="actions">
          {me.logoutUrl && <a href={signInHref(me.logoutUrl, '')}>Sign out</a>}
          {me.loginUrl && <a href={signInHref(me.loginUrl, '')}>Switch user</a>}
          <a href="#/?key">Use a key</a>
        </span>
      )}
    </div>
  );
}
