// A project-management app with its own login. docs/guide.md goes through it.
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { type Authority, CttmError, safeName, type Tenant } from 'cttm';
import { adminRouter, createGuard } from 'cttm/express';
import express, { type ErrorRequestHandler, type Express, type Request } from 'express';
import session from 'express-session';
import mongoose from 'mongoose';
import { loginRouter, signedIn } from './accounts';
import { Doc, emailOf, Project, Workspace } from './models';
import { statePolicy } from './policy';
import { findProject, projectIdOf, sharingRouter } from './sharing';

export async function createApp(authority: Authority): Promise<Express> {
  await statePolicy(authority);

  async function register(id: string): Promise<string> {
    const user = `${safeName(id)}@accounts`;
    await authority.tenant('accounts').create(user);
    return user;
  }

  const app = express();
  app.use(session({ secret: randomUUID(), resave: false, saveUninitialized: false, cookie: { sameSite: 'lax' } }));
  app.use('/admin', adminRouter(authority, { user: (req) => req.session.user }));
  app.use(express.json(), loginRouter(register), express.static(join(__dirname, 'public')));

  const guard = createGuard(authority, { user: (req) => req.session.user });

  app.post('/workspaces', signedIn, async (req, res) => {
    const tenant = safeName(randomUUID());
    await Workspace.create({ tenant, title: req.body?.title });
    await authority.createTenant(tenant, { admin: req.session.user, adminRole: 'owner' });
    res.status(201).json({ tenant });
  });

  app.get('/workspaces', signedIn, guard.identify(), async (req, res) => {
    const { user, has } = req.access;
    const { items } = await authority.tenantsOf(user);
    const workspaces = await Workspace.find({ tenant: { $in: items } });
    res.json(
      workspaces.map(({ tenant, title }) => ({
        tenant,
        title,
        mayCreate: has(`create%${tenant}`),
        mayManage: has(`tenant.manage%${tenant}`),
      })),
    );
  });

  app.get('/w/:tenant/projects', guard.require('read%:tenant', { some: true }), async (req, res) => {
    const { tenant, filter, has } = req.access;
    const projects = await Project.find(filter(`read%${tenant}`)).lean();
    res.json(projects.map((each) => ({ ...each, mayDelete: has(`delete%${tenant}`, { resource: each }) })));
  });

  app.post('/w/:tenant/projects', guard.require('create%:tenant'), async (req, res) => {
    const { tenant, user } = req.access;
    res.status(201).json(await Project.create({ tenant, owner: user, title: req.body?.title }));
  });

  app.delete(
    '/w/:tenant/projects/:id',
    guard.require('delete%:tenant', { resource: findProject }),
    async (req, res) => {
      const [tenant, id] = [req.access.tenant, projectIdOf(req)];
      await authority.tenant(tenant).removeResource('project', id);
      await Doc.deleteMany({ projectId: id });
      await Project.deleteOne({ _id: id });
      res.sendStatus(204);
    },
  );

  app.use(sharingRouter(authority, guard));

  const managing = guard.require('tenant.manage%:tenant');
  const workspaceOf = (req: Request): Tenant => authority.tenant(req.access.tenant, { as: req.access });

  app.post('/w/:tenant/invitations', managing, async (req, res) => {
    const { token } = await workspaceOf(req).invite(`${req.body?.role}#${req.access.tenant}`);
    res.status(201).json({ token }); // A real app mails a link that holds it.
  });

  app.post('/invitations', signedIn, async (req, res) => {
    const { tenant } = await authority.acceptInvitation(req.body?.token, req.session.user!);
    res.json({ tenant });
  });

  app.get('/w/:tenant/members', managing, async (req, res) => {
    const { items } = await workspaceOf(req).members();
    res.json(await Promise.all(items.map(async ({ user, roles }) => ({ email: await emailOf(user), roles }))));
  });

  app.post('/w/:tenant/partners/:partner', managing, async (req, res) => {
    res.json(await workspaceOf(req).share(`viewer#${req.access.tenant}`, { with: req.params.partner }));
  });

  app.post('/w/:tenant/clients/:client', managing, async (req, res) => {
    res.json(await workspaceOf(req).grant(`viewer#${req.params.client}`, { to: `editor#${req.access.tenant}` }));
  });

  app.patch('/w/:tenant/partners/:partner', managing, async (req, res) => {
    res.json(await workspaceOf(req).updateTrust(req.params.partner, 'gamma', { suspended: req.body?.suspended }));
  });

  app.get('/w/:tenant/export', guard.require('read%:tenant'), async (req, res) => {
    const plan = await authority.accessOf(`${req.access.tenant}@plans`);
    plan.assert('export%plans');
    res.json(await Project.find({ tenant: req.access.tenant }));
  });

  const answerRefusals: ErrorRequestHandler = (error, _req, res, next) =>
    error instanceof CttmError ? res.status(error.status).json({ error: error.message }) : next(error);
  const answerBadFields: ErrorRequestHandler = (error, _req, res, next) =>
    error instanceof mongoose.Error.ValidationError ? res.status(400).json({ error: error.message }) : next(error);
  return app.use(answerRefusals, answerBadFields);
}
