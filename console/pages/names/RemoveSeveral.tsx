import type { VNode } from 'preact';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { counted } from '../../format';
import type { Kind } from '../../names';
import { ChangeButton } from '../../ui/ChangeButton';
import { Names } from '../../ui/Name';

export function RemoveSeveral({ kind, names }: { kind: Kind; names: string[] }): VNode {
  const dialog = (
    <ChangeDialog
      title={`Remove ${counted(names.length, kind)}?`}
      confirm="Remove them"
      done="They are removed."
      summary={
        <>
          These go, with all of their grants: <Names names={names} most={6} />
          {kind === 'user' && (
            <p>For people who have left, suspending is safer: it can be taken back, and nobody else gets their name.</p>
          )}
        </>
      }
      changes={names.map((name) => ({ op: 'remove', name }))}
      isDangerous
    />
  );
  return (
    <ChangeButton look="risky" label={`Remove the selected ${kind}s`} opens={dialog}>
      Remove
    </ChangeButton>
  );
}
