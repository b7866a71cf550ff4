import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { make } from '../../api/http';
import { findNames, listGrants, listHeld, MOST_MATCHES } from '../../api/policy';
import { tenantOf } from '../../names';
import { useResourceTypes } from '../../resources/types';
import { finish, openDialog } from '../../shell/overlays';
import { useTenant } from '../../shell/tenant';
import { Dialog } from '../../ui/Dialog';
import { TextField, TimeField } from '../../ui/fields';
import { MultiPicker } from '../../ui/MultiPicker';
import { Picker } from '../../ui/Picker';
import { SecretDialog } from '../../ui/SecretDialog';

/** The roles on a resource that are granted to a user or to one of its first roles. */
async function findOnResources(tenant: string, user: string, q: string): Promise<string[]> {
  const { items: roles } = await listHeld(tenant, user, 'role', { limit: MOST_MATCHES });
  const holders = [user, ...roles.filter((role) => tenantOf(role) === tenant)];
  const pages = await Promise.all(
    holders.map((to) => listGrants(tenant, { to, q, onResource: true, limit: MOST_MATCHES })),
  );
  const names = pages.flatMap(({ items }) => items.map(({ what }) => what));
  return [...new Set(names)].slice(0, MOST_MATCHES);
}

export function KeyDialog(): VNode {
  const tenant = useTenant().name;
  const hasResources = useResourceTypes().length > 0;
  const [user, setUser] = useState('');
  const [label, setLabel] = useState('');
  const [roles, setRoles] = useState<string[]>([]);
  const [expiresAt, setExpiresAt] = useState<string>();

  async function findRoles(q: string): Promise<string[]> {
    if (!user.trim()) throw new Error('Pick the user first.');
    const { items } = await listHeld(tenant, user.trim(), 'role', { q, limit: MOST_MATCHES });
    return hasResources ? [...items, ...(await findOnResources(tenant, user.trim(), q))] : items;
  }

  async function issue(): Promise<void> {
    const body = {
      user: user.trim(),
      label: label.trim() || undefined,
      roles: roles.length > 0 ? roles : undefined,
      expiresAt,
    };
    const { key } = await make('issueKey', { tenant, ...body });
    finish('The key is issued.');
    openDialog(
      <SecretDialog title="Your new key" label="Key" secret={key}>
        <small>
          Send it in the header <code>Authorization: Bearer</code>.
        </small>
      </SecretDialog>,
    );
  }

  return (
    <Dialog title="Issue a key" submit="Issue the key" onSubmit={issue}>
      <div class="fields">
        <Picker
          label="Acts as"
          required
          value={user}
          onChange={setUser}
          find={(q) => findNames(tenant, tenant, ['user'], q)}
        />
        <TextField label="What it is for (optional)" value={label} onChange={setLabel} />
        <MultiPicker
          label="Only through these roles (optional)"
          hint="With none, the key can do all that its user can."
          value={roles}
          onChange={setRoles}
          find={findRoles}
        />
        <TimeField label="Ends (optional)" value={expiresAt} onChange={setExpiresAt} />
      </div>
    </Dialog>
  );
}
