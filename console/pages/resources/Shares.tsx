import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { findNames } from '../../api/policy';
import type { Share } from '../../api/types';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { inWords, isReserved, type Resource, withResource } from '../../names';
import { hrefOf } from '../../route';
import { useTenant } from '../../shell/tenant';
import { STATES } from '../../trusts';
import { ChangeButton } from '../../ui/ChangeButton';
import { TextField } from '../../ui/fields';
import { Name } from '../../ui/Name';
import { Badge } from '../../ui/parts';
import { Picker } from '../../ui/Picker';
import { GrantDialog } from '../grants/GrantDialog';
import { Exposure } from '../trusts/Exposure';

export function ShareDialog({ resource }: { resource: Resource }): VNode {
  const us = useTenant().name;
  const [picked, setPicked] = useState('');
  const [typedPartner, setPartner] = useState('');
  const [role, partner] = [withResource(picked.trim(), resource), typedPartner.trim()];
  return (
    <ChangeDialog
      title={`Share ${resource.type} ${resource.id}`}
      confirm="Share it"
      done="It is shared."
      summary={
        <>
          {partner} may hand <Name name={role} /> to its people. Nobody gets it before that.
          <Exposure scope={[role]} />
        </>
      }
      changes={[{ op: 'share', role, with: partner }]}
    >
      <TextField
        label="Partner"
        placeholder="The other tenant's exact name"
        required
        value={typedPartner}
        onChange={setPartner}
      />
      <Picker
        label="As this role"
        required
        value={picked}
        onChange={setPicked}
        find={async (q) => (await findNames(us, us, ['role'], q)).filter((name) => !isReserved(name))}
      />
    </ChangeDialog>
  );
}

function Unshare({ role, partner }: Share): VNode {
  const dialog = (
    <ChangeDialog
      title="Stop sharing this?"
      confirm="Stop sharing"
      done="It is no longer shared."
      summary={
        <>
          Take <Name name={role} /> from {partner}. The grants that {partner} made of it are deleted.
        </>
      }
      changes={[{ op: 'unshare', role, with: partner }]}
      isDangerous
    />
  );
  return (
    <ChangeButton look="quiet risky" label={`Stop sharing ${inWords(role)} with ${partner}`} opens={dialog}>
      Stop sharing
    </ChangeButton>
  );
}

function ShareRow({ share }: { share: Share }): VNode {
  const { role, partner, state, direction } = share;
  const us = useTenant().name;
  return (
    <li>
      <div class="sentence">
        <Name name={role} linked /> <span class="soft">{direction === 'given' ? 'with' : 'from'}</span>{' '}
        <a href={hrefOf(us, 'trusts', { partner })}>{partner}</a>{' '}
        {state !== 'live' && <Badge tone={STATES[state].tone}>Trust: {STATES[state].text.toLowerCase()}</Badge>}
      </div>
      {direction === 'given' && <Unshare {...share} />}
      {direction === 'received' && state === 'live' && (
        <ChangeButton look="quiet" label={`Hand it on: ${inWords(role)}`} opens={<GrantDialog what={role} />}>
          Hand it on
        </ChangeButton>
      )}
    </li>
  );
}

export function ShareRows({ shares }: { shares: Share[] }): VNode {
  return (
    <ul class="rows">
      {shares.map((share) => (
        <ShareRow key={`${share.partner} ${share.role}`} share={share} />
      ))}
    </ul>
  );
}
