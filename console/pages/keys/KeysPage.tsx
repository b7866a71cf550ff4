import type { VNode } from 'preact';
import { get } from '../../api/http';
import type { Key } from '../../api/types';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { Icon } from '../../ui/Icon';
import { Name, Names } from '../../ui/Name';
import { PagedList } from '../../ui/PagedList';
import { Empty, Page } from '../../ui/parts';
import { KeyDialog } from './KeyDialog';
import { KeyRow } from './KeyRow';

function UserKey({ user, roles, ...key }: Key): VNode {
  return (
    <KeyRow list="keys" {...key}>
      <span class="soft">acts as</span> <Name name={user} linked />{' '}
      {roles && (
        <>
          <span class="soft">only through</span> {roles.length > 0 ? <Names names={roles} most={3} /> : 'no role'}
        </>
      )}
    </KeyRow>
  );
}

export function KeysPage(): VNode {
  const { name } = useTenant();
  return (
    <Page
      title="Keys"
      lead="A key lets a program, or a person, act as one of your users without signing in."
      actions={
        <ChangeButton look="primary" opens={<KeyDialog />}>
          <Icon name="plus" /> Issue a key
        </ChangeButton>
      }
    >
      <div class="card">
        <PagedList<Key>
          noun="keys"
          isCounted
          load={(page) => get('listKeys', { tenant: name, ...page })}
          empty={
            <Empty icon="keys">No keys yet. For a program, create a user of its own and issue a key for that.</Empty>
          }
        >
          {(keys) => (
            <ul class="rows">
              {keys.map((each) => (
                <UserKey key={each.id} {...each} />
              ))}
            </ul>
          )}
        </PagedList>
      </div>
    </Page>
  );
}
