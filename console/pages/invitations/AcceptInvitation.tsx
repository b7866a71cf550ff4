import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { API_URL, tabStorage } from '../../api/credentials';
import { useAction } from '../../api/hooks';
import { type Answer, make } from '../../api/http';
import type { Me } from '../../api/types';
import { Warnings } from '../../changes/PreviewView';
import { forgetQuery, type Route } from '../../route';
import { nameOf, requireSameVisitor } from '../../shell/visitor';
import { createStore } from '../../store';
import { Name } from '../../ui/Name';
import { Failure, Notice, Page } from '../../ui/parts';

// The token is in the fragment, and then in the tab's storage, so that it is in no URL that a server logs.

const SLOT = `cttm-invitation ${API_URL.pathname}`;
const invitation = createStore(tabStorage()?.getItem(SLOT) ?? undefined);

export const invitationLink = (token: string): string => `${location.origin}${location.pathname}#/?invitation=${token}`;

/** The token that the visitor came with. It waits while they sign in. */
export function useInvitation({ query }: Route): string | undefined {
  const kept = invitation.use();
  useLayoutEffect(() => {
    const token = query.get('invitation');
    if (!token) return;
    tabStorage()?.setItem(SLOT, token);
    forgetQuery();
    invitation.set(token);
  }, [query]);
  return kept;
}

type Accepted = Answer<'acceptInvitation'>;

export function AcceptInvitation({ me, token }: { me: Me; token: string }): VNode {
  const { run, error, isBusy } = useAction();
  const [{ role, warnings }, setAccepted] = useState<Partial<Accepted>>({});

  async function accept(): Promise<void> {
    await requireSameVisitor();
    setAccepted(await make('acceptInvitation', { token }));
    tabStorage()?.removeItem(SLOT);
  }

  function leave(): void {
    tabStorage()?.removeItem(SLOT);
    invitation.set(undefined);
  }

  return (
    <Page title="You are invited">
      <div class="card">
        <div aria-live="polite">
          {role ? (
            <Notice tone="good">
              You are now a member of <Name name={role} />. You can close this page.
            </Notice>
          ) : (
            <p>
              Accepting makes{' '}
              <b>
                <bdi>{nameOf(me)}</bdi>
              </b>{' '}
              a member of a role, and shows that name to the tenant that invited you. The invitation works once.
            </p>
          )}
          <Warnings warnings={warnings} />
        </div>
        <Failure error={error} />
        <div class="actions">
          {!role && (
            <button type="button" class="primary" aria-disabled={isBusy} onClick={() => run(accept)}>
              Accept the invitation
            </button>
          )}
          <button type="button" onClick={leave}>
            {role ? 'Go to the console' : 'Not now'}
          </button>
        </div>
      </div>
    </Page>
  );
}
