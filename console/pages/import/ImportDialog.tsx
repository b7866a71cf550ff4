import type { VNode } from 'preact';
import type { Preview } from '../../api/types';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { hrefOf } from '../../route';
import { useTenant } from '../../shell/tenant';
import { Notice } from '../../ui/parts';

export function ImportDialog({ body }: { body: object }): VNode {
  const { name } = useTenant();
  return (
    <ChangeDialog
      title="Import the table"
      changes={{ method: 'POST', path: `tenants/${name}/import`, body }}
      remarks={(preview) =>
        (preview as Preview & { notes: string[] }).notes.map((note) => (
          <Notice key={note} tone="plain">
            {note}
          </Notice>
        ))
      }
      confirm="Import"
      done="The table is imported."
      leadsTo={hrefOf(name, 'users')}
    />
  );
}
