import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { enteredKey, lapses } from '../api/credentials';
import { useGeneration } from '../api/hooks';
import type { Me } from '../api/types';
import { AcceptInvitation, useInvitation } from '../pages/invitations/AcceptInvitation';
import { useRoute } from '../route';
import { Entrance } from './Entrance';
import { Lobby, Stuck } from './Lobby';
import { finish, Toast, useHasForm } from './overlays';
import { Shell } from './Shell';
import { Tenants } from './Tenants';
import { askWhoIsHere, followVisitor, nameOf, visitor } from './visitor';

/** Says so when another tab has signed somebody else in. */
function useNewsOfSwitch(user: string | undefined): void {
  const last = useRef(user);
  useEffect(() => {
    if (user && last.current && user !== last.current) finish(`You are now signed in as ${user}.`);
    last.current = user ?? last.current;
  }, [user]);
}

function Screen(): VNode | null {
  const route = useRoute();
  const key = enteredKey.use();
  const { ended, error, ...known } = visitor.use();
  const hasForm = useHasForm();
  const invitation = useInvitation(route);
  const generation = useGeneration();
  useEffect(followVisitor, []);
  useEffect(() => void askWhoIsHere(), [key, lapses.use(), generation]);
  useNewsOfSwitch(known.key ? undefined : known.me?.user);

  if (error) return <Stuck error={error} />;
  if (!known.me || known.key !== key) return null;
  // A form outlives its session, so that its visitor can sign in again and go on.
  const me: Me = ended && !ended.hadKey && hasForm ? ended.me : known.me;
  const name = nameOf(me);
  if (!name) {
    const why = ended?.hadKey ? 'Your key has expired, or was revoked.' : 'Your session has ended. Sign in to go on.';
    return (
      <Lobby>
        <Entrance me={me} notice={invitation ? 'You have an invitation. Sign in to accept it.' : ended && why} />
      </Lobby>
    );
  }
  if (route.tenant && !invitation) return <Shell key={`${route.tenant} ${name}`} me={me} route={route} />;
  return (
    <Lobby key={name} me={me}>
      {route.query.has('key') ? (
        <Entrance me={me} />
      ) : invitation ? (
        <AcceptInvitation me={me} token={invitation} />
      ) : (
        <Tenants me={me} />
      )}
    </Lobby>
  );
}

export function App(): VNode {
  return (
    <>
      <Screen />
      <Toast />
    </>
  );
}
