import type { Authority } from 'cttm';

/** It runs at every start, and writes only what has changed. */
export async function statePolicy(authority: Authority): Promise<void> {
  await authority.defineCatalog({
    version: 1,
    permissions: ['read', 'create', 'delete', 'doc.read', 'doc.add'],
    resources: {
      project: { permissions: ['read', 'delete', 'doc.add'] },
      doc: { permissions: ['doc.read'], in: { project: 'projectId' } },
    },
    roles: {
      crew: {},
      viewer: { permissions: ['read', 'doc.read'] },
      editor: {
        inherits: ['viewer'],
        permissions: ['create', 'doc.add', { name: 'delete', when: 'resource.owner == user.name' }],
      },
      owner: { inherits: ['editor', 'tenant.admin'], permissions: ['delete'] },
    },
  });

  await authority.applyPolicy(`
    version: 1
    tenants:
      accounts: {}
      plans:
        roles: [pro]
        permissions: [export]
        grants: [{ what: export%plans, to: pro#plans }]
  `);
}

/** For the app's billing code. No customer can reach it. */
export async function startPlan(authority: Authority, workspace: string, plan: string): Promise<void> {
  await authority.tenant('plans').apply([
    { op: 'create', name: `${workspace}@plans` },
    { op: 'grant', what: `${plan}#plans`, to: `${workspace}@plans` },
  ]);
}
