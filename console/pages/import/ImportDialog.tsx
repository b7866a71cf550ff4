import type { VNode } from 'preact';
import type { Preview } from '../../api/types';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { hrefOf } from '../../route';
import { useTenant } from '../../shell/tenant';
import { Names } from '../../ui/Name';
import { Notice } from '../../ui/parts';
import { request } from '../../api/http';

interface ImportPreview extends Preview {
  notes: string[];
}

function Remarks({ notes, effects, totals }: ImportPreview): VNode {
  // A misspelt role is not refused but created, and among many new users nobody would see that.
  const created = effects.flatMap(({ before, after }) =>
    !before && (after?.kind === 'role' || after?.kind === 'permission') ? after.name : [],
  );
  return (
    <>
      {notes.map((note) => (
        <Notice key={note} tone="plain">
          {note}
        </Notice>
      ))}
      {created.length > 0 && (
        <Notice tone="warn">
          These are new{effects.length < totals.effects && ', among others perhaps'}, and will be created. Check their
          spelling: <Names names={created} />
        </Notice>
      )}
    </>
  );
}

export function ImportDialog({ body }: { body: object }): VNode {
  const { name } = useTenant();
  return (
    <ChangeDialog<ImportPreview>
      title="Import the table"
      changes={request('importTable', { tenant: name, ...body })}
      remarks={(preview) => <Remarks {...preview} />}
      confirm="Import"
      done="The table is imported."
      leadsTo={hrefOf(name, 'users')}
    />
  );
}
