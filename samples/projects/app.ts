// A project-management app with its own login. docs/guide.md goes through it.
import { randomUUID } from 'node:crypto';
import { type Authority, CttmError, safeName, type Tenant } from 'cttm';
import { adminRouter, createGuard } from 'cttm/express';
import express, { type ErrorRequestHandler, type Express, type Request } from 'express';
import session from 'express-session';
import { type Account, loginRouter, signedIn } from './accounts';
import { statePolicy } from './policy';

interface Project {
  id: string;
  tenant: string;
  owner: string;
  title: string;
}

export async function createApp(authority: Authority): Promise<Express> {
  await statePolicy(authority);

  // These stand for the app's database.
  const accounts: Account[] = [];
  const titles = new Map<string, string>();
  const projects = new Map<string, Project>();
  const projectsOf = (tenant: string): Project[] => [...projects.values()].filter((each) => each.tenant === tenant);
  const emailOf = (user: string): string | undefined => accounts.find((each) => each.user === user)?.email;

  async function register(id: string): Promise<string> {
    const user = `${safeName(id)}@accounts`;
    await authority.tenant('accounts').create(user);
    return user;
  }

  const app = express();
  app.use(session({ secret: randomUUID(), resave: false, saveUninitialized: false, cookie: { sameSite: 'lax' } }));
  app.use('/admin', adminRouter(authority, { user: (req) => req.session.user }));
  app.use(express.json(), loginRouter(accounts, register));

  const guard = createGuard(authority, { user: (req) => req.session.user });

  app.post('/workspaces', signedIn, async (req, res) => {
    const tenant = safeName(randomUUID());
    await authority.createTenant(tenant, { admin: req.session.user, adminRole: 'owner' });
    titles.set(tenant, String(req.body?.title));
    res.status(201).json({ tenant });
  });

  app.get('/workspaces', signedIn, async (req, res) => {
    const { items } = await authority.tenantsOf(req.session.user!);
    res.json(items.map((tenant) => ({ tenant, title: titles.get(tenant) })));
  });

  app.get('/w/:tenant/projects', guard.require('read%:tenant'), (req, res) => {
    const { tenant, has } = req.access;
    res.json(projectsOf(tenant).map((each) => ({ ...each, mayDelete: has(`delete%${tenant}`, { resource: each }) })));
  });

  app.post('/w/:tenant/projects', guard.require('create%:tenant'), (req, res) => {
    const { tenant, user } = req.access;
    const project = { id: randomUUID(), tenant, owner: user, title: String(req.body?.title) };
    projects.set(project.id, project);
    res.status(201).json(project);
  });

  const findProject = (req: Request): Project | undefined =>
    projectsOf(req.access.tenant).find(({ id }) => id === req.params.id);

  app.delete('/w/:tenant/projects/:id', guard.require('delete%:tenant', { resource: findProject }), (req, res) => {
    projects.delete(req.params.id);
    res.sendStatus(204);
  });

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
    res.json(items.map(({ user, roles }) => ({ email: emailOf(user), roles })));
  });

  app.post('/w/:tenant/partners/:partner', managing, async (req, res) => {
    res.json(await workspaceOf(req).trust(req.params.partner, 'gamma', { scope: [`viewer#${req.access.tenant}`] }));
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
    res.json(projectsOf(req.access.tenant));
  });

  const answerRefusals: ErrorRequestHandler = (error, _req, res, next) =>
    error instanceof CttmError ? res.status(error.status).json({ error: error.message }) : next(error);
  return app.use(answerRefusals);
}
