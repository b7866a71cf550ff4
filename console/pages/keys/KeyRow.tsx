import type { ComponentChildren, VNode } from 'preact';
import type { ScimKey } from '../../api/types';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { timeInWords } from '../../format';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { Expiry } from '../../ui/Expiry';
import { request } from '../../api/http';

const KINDS = {
  keys: { noun: 'key', summary: 'Whatever uses this key is refused from its next request.' },
  'scim-keys': {
    noun: 'SCIM key',
    summary:
      'Until your provider has another, it cannot tell this app who has left. Users and groups stay as they are.',
  },
};

interface Props extends Pick<ScimKey, 'id' | 'label' | 'issuedBy' | 'createdAt' | 'expiresAt'> {
  list: keyof typeof KINDS;
  /** Said after its label. */
  children?: ComponentChildren;
}

export function KeyRow({ list, id, label, issuedBy, createdAt, expiresAt, children }: Props): VNode {
  const { noun, summary } = KINDS[list];
  const revoke = (
    <ChangeDialog
      title={`Revoke this ${noun}?`}
      confirm="Revoke the key"
      done={`The ${noun} is revoked.`}
      summary={summary}
      changes={request(list === 'keys' ? 'revokeKey' : 'revokeScimKey', { tenant: useTenant().name, id })}
      isDangerous
    />
  );
  return (
    <li>
      <div class="sentence">
        <b>
          <bdi>{label ?? `A ${noun}`}</bdi>
        </b>{' '}
        {children} <Expiry at={expiresAt} />
        <small class="was">
          <code>{id}</code> · issued {timeInWords(createdAt)}
          {issuedBy && (
            <>
              {' '}
              by <bdi>{issuedBy}</bdi>
            </>
          )}
        </small>
      </div>
      <ChangeButton look="quiet risky" label={`Revoke the ${noun} ${label ?? id}`} opens={revoke}>
        Revoke
      </ChangeButton>
    </li>
  );
}
