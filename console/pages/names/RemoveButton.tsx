import type { VNode } from 'preact';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { counted } from '../../format';
import { kindOf } from '../../names';
import { ChangeButton } from '../../ui/ChangeButton';
import { Names } from '../../ui/Name';
import { SuspensionDialog } from '../users/Suspension';

function RemoveDialog({ names }: { names: string[] }): VNode {
  const kind = kindOf(names[0] ?? '');
  const isOne = names.length === 1;
  const suspension = (
    <div class="actions">
      <ChangeButton opens={<SuspensionDialog users={names} suspended />}>Suspend instead</ChangeButton>
      <small>That can be taken back, and nobody else gets the name.</small>
    </div>
  );
  return (
    <ChangeDialog
      title={`Remove ${isOne ? `this ${kind}` : counted(names.length, kind)}?`}
      confirm={isOne ? `Remove the ${kind}` : 'Remove them'}
      done={isOne ? `The ${kind} is removed.` : `The ${kind}s are removed.`}
      summary={
        <>
          <Names names={names} most={4} /> {isOne ? 'goes, with all of its' : 'go, with all of their'} grants. A name
          that is created again starts with nothing.
        </>
      }
      remarks={() => kind === 'user' && suspension}
      changes={names.map((name) => ({ op: 'remove', name }))}
      isDangerous
    />
  );
}

interface Props {
  /** All of one kind. */
  names: string[];
  label?: string;
  look?: string;
}

export function RemoveButton({ names, label = `Remove ${names[0]}`, look = '' }: Props): VNode {
  return (
    <ChangeButton look={`risky ${look}`} label={label} opens={<RemoveDialog names={names} />}>
      Remove
    </ChangeButton>
  );
}
