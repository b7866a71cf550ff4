import type { VNode } from 'preact';
import { get } from '../../api/http';
import type { Key } from '../../api/types';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { timeInWords } from '../../format';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { Expiry } from '../../ui/Expiry';
import { Icon } from '../../ui/Icon';
import { Name, Names } from '../../ui/Name';
import { PagedList } from '../../ui/PagedList';
import { Empty, Page } from '../../ui/parts';
import { KeyDialog } from './KeyDialog';

function KeyRow({ id, user, label, roles, createdAt, expiresAt }: Key): VNode {
  const revoke = (
    <ChangeDialog
      title="Revoke this key?"
      confirm="Revoke the key"
      done="The key is revoked."
      summary="Whatever uses this key is refused from its next request."
      changes={{ method: 'DELETE', path: `tenants/${useTenant().name}/keys/${id}` }}
      isDangerous
    />
  );
  return (
    <li>
      <div class="sentence">
        <b>
          <bdi>{label ?? 'A key'}</bdi>
        </b>{' '}
        <span class="soft">acts as</span> <Name name={user} linked />{' '}
        {roles && (
          <>
            <span class="soft">only through</span> {roles.length > 0 ? <Names names={roles} most={3} /> : 'no role'}
          </>
        )}{' '}
        <Expiry at={expiresAt} />
        <small class="was">
          <code>{id}</code> · issued {timeInWords(createdAt)}
        </small>
      </div>
      <ChangeButton look="quiet risky" label={`Revoke the key ${label ?? id}`} opens={revoke}>
        Revoke
      </ChangeButton>
    </li>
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
          load={(page) => get(`tenants/${name}/keys`, page)}
          empty={
            <Empty icon="keys">No keys yet. For a program, create a user of its own and issue a key for that.</Empty>
          }
        >
          {(keys) => (
            <ul class="rows">
              {keys.map((each) => (
                <KeyRow key={each.id} {...each} />
              ))}
            </ul>
          )}
        </PagedList>
      </div>
    </Page>
  );
}
