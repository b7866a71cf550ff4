import type { VNode } from 'preact';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { kindOf } from '../../names';
import { ChangeButton } from '../../ui/ChangeButton';
import { Name } from '../../ui/Name';
import { SuspendDialog } from './Suspension';

export function RemoveButton({ name, look = '' }: { name: string; look?: string }): VNode {
  const kind = kindOf(name);
  const summary = (
    <>
      <Name name={name} /> goes, with all of its grants. If it is created again, it starts with nothing.
    </>
  );
  const dialog = (
    <ChangeDialog
      title={`Remove this ${kind}?`}
      confirm={`Remove the ${kind}`}
      done={`The ${kind} is removed.`}
      summary={summary}
      alternative={<ChangeButton opens={<SuspendDialog user={name} />}>Suspend instead</ChangeButton>}
      changes={[{ op: 'remove', name }]}
      isDangerous
    />
  );
  return (
    <ChangeButton look={`risky ${look}`} label={`Remove ${name}`} opens={dialog}>
      Remove
    </ChangeButton>
  );
}
