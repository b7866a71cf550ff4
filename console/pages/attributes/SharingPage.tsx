import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { get } from '../../api/http';
import type { Sharing } from '../../api/types';
import { type Basis, isSame } from '../../changes/basis';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { sameTenant } from '../../names';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { LinesField, TextField } from '../../ui/fields';
import { Icon } from '../../ui/Icon';
import { PagedList } from '../../ui/PagedList';
import { Badge, Empty, Page } from '../../ui/parts';

/** The list for a partner is replaced whole. */
function basisOf(us: string, partner: string, shown: string[] | undefined): Basis {
  return async () => {
    const { items } = await get('listSharedAttributes', { tenant: us, q: partner });
    const names = items.find((each) => each.tenant === us && sameTenant(each.partner, partner))?.names;
    if (names && !shown)
      throw new Error(`You share attributes with ${partner} already. To add one, close this and press “Edit” there.`);
    return isSame(names, shown);
  };
}

function SharingDialog({ editing }: { editing?: Sharing }): VNode {
  const us = useTenant().name;
  const [typed, setTyped] = useState(editing?.partner ?? '');
  const [text, setText] = useState(editing?.names.join('\n') ?? '');
  const [partner, names] = [typed.trim(), text.match(/[^\s,]+/g) ?? []];
  return (
    <ChangeDialog
      title={editing ? `Attributes shared with ${partner}` : 'Share attributes'}
      confirm="Share them"
      done="The attributes are shared."
      summary={`${partner}'s conditions may read ${names.join(', ')} of your users. By trying conditions, ${partner} can work out the values.`}
      basis={basisOf(us, partner, editing?.names)}
      changes={[{ op: 'shareAttributes', partner, names }]}
    >
      {!editing && (
        <TextField
          label="Partner"
          placeholder="The other tenant's exact name"
          required
          value={typed}
          onChange={setTyped}
        />
      )}
      <LinesField
        label="Attributes"
        hint="One name a line, such as department."
        required
        value={text}
        onChange={setText}
      />
    </ChangeDialog>
  );
}

function SharingRow({ sharing }: { sharing: Sharing }): VNode {
  const { tenant, partner, names } = sharing;
  const isOurs = tenant === useTenant().name;
  const stop = (
    <ChangeDialog
      title={`Stop sharing with ${partner}?`}
      confirm="Stop sharing"
      done="The attributes are no longer shared."
      summary={`Your users lose whatever ${partner} gives them on a condition that reads these.`}
      changes={[{ op: 'shareAttributes', partner, names: [] }]}
      isDangerous
    />
  );
  return (
    <li>
      <div class="sentence">
        {isOurs ? (
          <>
            We share with <b>{partner}</b>:
          </>
        ) : (
          <>
            <b>{tenant}</b> shares with us:
          </>
        )}{' '}
        {names.map((name) => [<Badge key={name}>{name}</Badge>, ' '])}
      </div>
      {isOurs && (
        <div class="actions">
          <ChangeButton
            look="quiet"
            label={`Edit what ${partner} may read`}
            opens={<SharingDialog editing={sharing} />}
          >
            Edit
          </ChangeButton>
          <ChangeButton look="quiet risky" label={`Stop sharing with ${partner}`} opens={stop}>
            Stop
          </ChangeButton>
        </div>
      )}
    </li>
  );
}

export function SharingPage(): VNode {
  const { name } = useTenant();
  return (
    <Page
      title="Shared attributes"
      lead="An attribute is a fact about a user, such as a department. A partner's conditions can read only those that you share with it. Set the values on each user's page, or have your sign-in set them."
      actions={
        <ChangeButton look="primary" opens={<SharingDialog />}>
          <Icon name="plus" /> Share attributes
        </ChangeButton>
      }
    >
      <div class="card">
        <PagedList<Sharing>
          noun="sharings"
          isCounted
          load={(page) => get('listSharedAttributes', { tenant: name, ...page })}
          empty={<Empty icon="attributes">You share no attributes, and no partner shares any with you.</Empty>}
        >
          {(sharings) => (
            <ul class="rows">
              {sharings.map((each) => (
                <SharingRow key={`${each.tenant}/${each.partner}`} sharing={each} />
              ))}
            </ul>
          )}
        </PagedList>
      </div>
    </Page>
  );
}
