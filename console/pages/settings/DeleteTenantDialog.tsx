import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { useTenant } from '../../shell/tenant';
import { TextField } from '../../ui/fields';
import { request } from '../../api/http';

export function DeleteTenantDialog(): VNode {
  const { name } = useTenant();
  const [typed, setTyped] = useState('');
  return (
    <ChangeDialog
      title={`Delete ${name}?`}
      confirm="Delete the tenant"
      done={`${name} is deleted.`}
      summary="This cannot be undone, and only the operator can use the name again."
      changes={request('deleteTenant', { tenant: name })}
      leadsTo="#/"
      isDangerous
    >
      <TextField
        label={`Type ${name} to go on`}
        required
        pattern={name.replaceAll('.', '\\.')}
        value={typed}
        onChange={setTyped}
      />
    </ChangeDialog>
  );
}
