import { type AuthorityOptions, roleOn } from 'cttm';
import { create } from '../support/changes';
import { open } from '../support/example';

export const CATALOG = {
  permissions: [
    'project.read',
    'doc.read',
    'doc.edit',
    'billing',
    { name: 'invoice.approve', when: 'resource.submitter != user.name' },
  ],
  resources: {
    project: { permissions: ['project.read'] },
    folder: { in: { project: 'projectId', folder: 'ancestorIds' } },
    doc: { permissions: ['doc.read', 'doc.edit'], in: { project: 'projectId', folder: 'folderIds' } },
    invoice: { permissions: ['invoice.approve'] },
  },
  roles: {
    viewer: { permissions: ['project.read', 'doc.read', 'billing'] },
    editor: { inherits: ['viewer'], permissions: ['doc.edit'] },
    approver: { permissions: ['invoice.approve'] },
  },
};

export const viewerOf = (project: Parameters<typeof roleOn>[2]) => roleOn('viewer#acme', 'project', project);
export const ON_12 = viewerOf(12);

/** A document of acme. */
export const docIn = (projectId: unknown, more?: object) => ({ _id: 'd1', tenant: 'acme', projectId, ...more });

/** The builder acme with its admin Ann and with Bob, and the electrician sparks, whose crew is Sam. */
export async function openBuilder(options?: AuthorityOptions) {
  const authority = await open(options);
  await authority.defineCatalog(CATALOG);
  const acme = await authority.createTenant('acme', { admin: 'ann@acme' });
  const sparks = await authority.createTenant('sparks', { admin: 'sue@sparks' });
  await acme.create('bob@acme');
  await sparks.apply([...create('sam@sparks', 'crew#sparks'), { op: 'grant', what: 'crew#sparks', to: 'sam@sparks' }]);

  const reads = (user: string, resource: unknown) => authority.check(user, 'doc.read%acme', { resource });
  /** Shares a role with sparks, which hands it to its crew. */
  async function shareWithCrew(role: string = ON_12) {
    await acme.share(role, { with: 'sparks' });
    return sparks.grant(role, { to: 'crew#sparks' });
  }
  const scope = async () => (await acme.trusts({ partner: 'sparks' })).items[0]?.scope;
  return { authority, acme, sparks, reads, shareWithCrew, scope };
}
