import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { send } from '../../api/http';
import { batchOf } from '../../api/policy';
import { fullName, type Kind, kindOf, partsOf, sameTenant, tenantOf } from '../../names';
import { hrefOf } from '../../route';
import { finish } from '../../shell/overlays';
import { useTenant } from '../../shell/tenant';
import { Dialog } from '../../ui/Dialog';
import { TextField } from '../../ui/fields';
import { pastedRows } from '../import/table';
import { EXAMPLES } from './words';

export function CreateDialog({ kind }: { kind: Kind }): VNode {
  const tenant = useTenant().name;
  const [text, setText] = useState('');
  const typed = text.trim() || EXAMPLES[kind];
  // People type "bob@UTSA" as readily as "bob".
  const isFull = partsOf(typed).local !== '' && kindOf(typed) === kind && sameTenant(tenantOf(typed), tenant);
  const name = isFull ? typed : fullName(kind, typed, tenant);

  async function create(): Promise<void> {
    if (!text.trim()) throw new Error('Type a name.');
    await send(batchOf(tenant, [{ op: 'create', name }]));
    finish(`The ${kind} ${name} is ready.`);
  }

  /** A field of one line would make one long name of several rows, or of several cells. */
  function takeRows(event: ClipboardEvent): void {
    const pasted = event.clipboardData?.getData('text/plain') ?? '';
    if (kind !== 'user' || !/[\r\n\t]/.test(pasted.trim())) return;
    event.preventDefault();
    pastedRows.set(pasted);
    location.hash = hrefOf(tenant, 'import');
  }

  return (
    <Dialog title={`New ${kind}`} submit={`Create the ${kind}`} onSubmit={create}>
      <div class="fields" onPaste={takeRows}>
        <TextField
          label="Name"
          required
          placeholder={EXAMPLES[kind]}
          hint={`Apps and partners will know it as ${name}.`}
          value={text}
          onChange={setText}
        />
        {kind === 'user' && (
          <small>
            For many at once, paste their rows here, or <a href={hrefOf(tenant, 'import')}>import a table</a>.
          </small>
        )}
      </div>
    </Dialog>
  );
}
