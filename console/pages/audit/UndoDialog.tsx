import type { VNode } from 'preact';
import type { AuditEntry, Effect, Preview } from '../../api/types';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { Effects } from '../../changes/Effects';
import { counted, timeInWords } from '../../format';
import { inWords } from '../../names';
import { useTenant } from '../../shell/tenant';
import { Notice } from '../../ui/parts';
import { request } from '../../api/http';

interface UndoPreview extends Preview {
  notUndone: (Effect & { reason: string })[];
  notUndoneCount: number;
}

const MOST_REASONS = 10;

function NotUndone({ notUndone, notUndoneCount }: UndoPreview): VNode | null {
  if (notUndoneCount === 0) return null;
  const reasons = [...new Set(notUndone.map(({ reason }) => reason))].slice(0, MOST_REASONS);
  const unlisted = notUndoneCount - notUndone.filter(({ reason }) => reasons.includes(reason)).length;
  return (
    <Notice tone="warn">
      <div class="stack tight">
        <h3>{counted(notUndoneCount, 'change')} cannot be taken back</h3>
        {reasons.map((reason) => (
          <div key={reason}>
            <Effects effects={notUndone.filter((each) => each.reason === reason)} others={[]} isPast />
            <p>{inWords(reason)}</p>
          </div>
        ))}
        {unlisted > 0 && <p>And {unlisted.toLocaleString()} more.</p>}
      </div>
    </Notice>
  );
}

export function UndoDialog({ entry }: { entry: AuditEntry }): VNode {
  return (
    <ChangeDialog<UndoPreview>
      title="Undo this change"
      changes={request('undo', { tenant: useTenant().name, revision: entry.revision })}
      summary={`This takes back the change of ${timeInWords(entry.at)}, as a new change. What has been changed since stays.`}
      remarks={(preview) => <NotUndone {...preview} />}
      confirm="Undo it"
      done="The change is undone, as far as the preview showed."
    />
  );
}
