// Sharing one project with a partner, and the lists that follow from it.
import { type Authority, parseName, roleOn, type Tenant } from 'cttm';
import type { Guard } from 'cttm/express';
import { type Request, Router } from 'express';
import { isObjectIdOrHexString } from 'mongoose';
import { signedIn } from './accounts';
import { Doc, Project, titleOf } from './models';

export const findProject = (req: Request): Promise<Project | null> =>
  Project.findOne({ _id: req.params.id, tenant: req.access.tenant });

/** The id as it is stored. `req.params.id` in capitals finds the same project, and is another id to cttm. */
export const projectIdOf = (req: Request): string => (req.access.resource as Project).id;

/** Any admin can share any id, so a title is looked up only within the workspace that shared it. */
async function projectOf(role: string): Promise<Project | null> {
  const { tenant, on } = parseName(role);
  return on?.type === 'project' && isObjectIdOrHexString(on.id) ? Project.findOne({ _id: on.id, tenant }) : null;
}

export function sharingRouter(authority: Authority, guard: Guard): Router {
  const router = Router();
  const workspaceOf = (req: Request): Tenant => authority.tenant(req.access.tenant, { as: req.access });
  const managing = guard.require('tenant.manage%:tenant');

  const sharing = guard.require('tenant.manage%:tenant', { resource: findProject });
  const viewerOf = (req: Request): string => roleOn(`viewer#${req.access.tenant}`, 'project', projectIdOf(req));

  router.put('/w/:tenant/projects/:id/shares/:partner', sharing, async (req, res) => {
    res.json(await workspaceOf(req).share(viewerOf(req), { with: req.params.partner }));
  });

  router.delete('/w/:tenant/projects/:id/shares/:partner', sharing, async (req, res) => {
    res.json(await workspaceOf(req).unshare(viewerOf(req), { with: req.params.partner }));
  });

  router.get('/w/:tenant/projects/:id/shares', sharing, async (req, res) => {
    const { sharedWith } = await workspaceOf(req).grantsOn('project', projectIdOf(req));
    res.json(await Promise.all(sharedWith.map(async (each) => ({ ...each, title: await titleOf(each.partner) }))));
  });

  router.get('/w/:tenant/shared-with-us', managing, async (req, res) => {
    const [workspace, us] = [workspaceOf(req), req.access.tenant];
    const { items: trusts } = await workspace.trusts({ state: 'live' });
    const offers = [];
    for (const { trustor, scope } of trusts.filter(({ trustee, type }) => trustee === us && type === 'gamma')) {
      for (const role of scope ?? []) {
        const project = await projectOf(role);
        if (!project) continue;
        const { items: grants } = await workspace.grants({ what: role, to: `crew#${us}` });
        offers.push({ role, title: project.title, from: await titleOf(trustor), isWithCrew: grants.length > 0 });
      }
    }
    res.json(offers);
  });

  router.post('/w/:tenant/crew/roles', managing, async (req, res) => {
    res.json(await workspaceOf(req).grant(req.body?.role, { to: `crew#${req.access.tenant}` }));
  });

  router.get('/docs', signedIn, guard.identify(), async (req, res) => {
    res.json(await Doc.find(req.access.filter('doc.read')));
  });

  router.get('/projects', signedIn, guard.identify(), async (req, res) => {
    res.json(await Project.find(req.access.filter('read')));
  });

  const findDoc = (req: Request): Promise<unknown> => Doc.findById(req.params.id);

  router.get('/w/:tenant/docs/:id', guard.require('doc.read%:tenant', { resource: findDoc }), (req, res) => {
    res.json(req.access.resource);
  });

  const adding = guard.require('doc.add%:tenant', { resource: findProject });

  router.post('/w/:tenant/projects/:id/docs', adding, async (req, res) => {
    const doc = await Doc.create({ tenant: req.access.tenant, projectId: projectIdOf(req), title: req.body?.title });
    res.status(201).json(doc);
  });
  return router;
}
