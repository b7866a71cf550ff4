import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { make } from '../api/http';
import type { Me } from '../api/types';
import { hrefOf } from '../route';
import { Dialog } from '../ui/Dialog';
import { TextField } from '../ui/fields';
import { finish } from './overlays';

export function NewTenantDialog({ me }: { me: Me }): VNode {
  const [name, setName] = useState('');
  const [admin, setAdmin] = useState('');
  const tenant = name.trim();

  async function create(): Promise<void> {
    const typed = admin.trim();
    const body = { name: tenant, admin: typed ? (typed.includes('@') ? typed : `${typed}@${tenant}`) : undefined };
    await make('createTenant', body);
    finish(`${tenant} is created.`);
    location.hash = hrefOf(tenant, 'trusts');
  }

  return (
    <Dialog title="New tenant" submit="Create the tenant" onSubmit={create}>
      <div class="fields">
        <TextField
          label="Name"
          hint="Letters, digits, dots, dashes and underscores. It cannot be changed later."
          required
          value={name}
          onChange={setName}
        />
        {me.operator ? (
          <TextField
            label="First admin (optional)"
            hint={`A new user, such as ann or ann@example.com@${tenant || 'AVIS'}, or a user of another tenant in full.`}
            value={admin}
            onChange={setAdmin}
          />
        ) : (
          <p class="soft">You become its admin.</p>
        )}
      </div>
    </Dialog>
  );
}
