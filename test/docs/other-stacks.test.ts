// The recipes in TypeScript, compiled strictly, and run on SQLite and in a NestJS app.
import { spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type CanActivate, Controller, Get, Module, Req, UseGuards } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { roleOn } from 'cttm';
import initSqlJs from 'sql.js';
import request from 'supertest';
import { codeBlocks } from '../support/docs';
import { open } from '../support/example';
import { ROOT, scratchFolder } from '../support/scratch';

const DOCS = [
  { id: 1, tenant: 'acme', project_id: 12, owner: 'ann@acme' },
  { id: 2, tenant: 'acme', project_id: 13, owner: 'sam@sparks' },
  { id: 3, tenant: 'acme', project_id: 14, owner: 'ann@acme' },
  { id: 4, tenant: 'other', project_id: 12, owner: 'sam@sparks' },
  { id: 5, tenant: 'sparks', project_id: 7, owner: 'sue@sparks' },
];
const viewerOf = (type: string, id: string | number) => roleOn('viewer#acme', type, id);

let recipes: {
  docsOf: (...given: unknown[]) => Promise<typeof DOCS>;
  Holds: new (...given: unknown[]) => CanActivate;
};
beforeAll(() => {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/cttm'));
  for (const name of ['@nestjs', '@types'])
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name));
  writeFileSync(join(folder, 'recipes.ts'), codeBlocks('docs/recipes.md', 'ts').join('\n'));
  const flags = '--strict --skipLibCheck --module nodenext --target es2022 --types node'.split(' ');
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  const { status, stdout } = spawnSync(process.execPath, [tsc, ...flags, 'recipes.ts'], {
    cwd: folder,
    encoding: 'utf8',
  });
  expect([stdout, status]).toEqual(['', 0]);
  recipes = jest.requireActual(join(folder, 'recipes.js'));
}, 180_000);

async function openShared() {
  const authority = await open();
  await authority.defineCatalog({
    permissions: ['doc.read'],
    resources: { project: {}, doc: { id: 'id', permissions: ['doc.read'], in: { project: 'project_id' } } },
    roles: { viewer: { permissions: ['doc.read'] } },
  });
  const acme = await authority.createTenant('acme');
  const sparks = await authority.createTenant('sparks');
  await authority.createTenant('other');
  await sparks.create('sam@sparks');
  await acme.share(viewerOf('project', 12), { with: 'sparks' });
  await sparks.grant(viewerOf('project', 12), { to: 'tenant.everyone#sparks' });
  return { authority, acme, sparks };
}

test('the SQL recipe lists just what is allowed, and reads no more unless a condition may allow it', async () => {
  const { authority, acme, sparks } = await openShared();
  const db = new (await initSqlJs()).Database();
  db.run('CREATE TABLE docs (id INTEGER PRIMARY KEY, tenant TEXT, project_id INTEGER, owner TEXT)');
  for (const doc of DOCS) db.run('INSERT INTO docs VALUES (?, ?, ?, ?)', Object.values(doc));
  async function list() {
    const read: number[] = [];
    const listed = await recipes.docsOf(
      await authority.accessOf('sam@sparks'),
      async (sql: string, parameters: string[]) => {
        const rows: typeof DOCS = [];
        db.each(sql, parameters, (row: (typeof DOCS)[0]) => rows.push(row));
        read.push(...rows.map(({ id }) => id));
        return rows;
      },
    );
    return { read: read.sort(), listed: listed.map(({ id }) => id).sort() };
  }

  await acme.grant(viewerOf('project', "') OR 1=1 --"), { to: 'sam@sparks' });
  expect(await list()).toEqual({ read: [1], listed: [1] });
  await acme.grant(viewerOf('doc', 3), { to: 'sam@sparks' });
  await sparks.grant('viewer#sparks', { to: 'sam@sparks' });
  expect(await list()).toEqual({ read: [1, 3, 5], listed: [1, 3, 5] });
  await acme.grant(viewerOf('project', '013'), { to: 'sam@sparks' });
  expect(await list()).toEqual({ read: [1, 2, 3, 5], listed: [1, 3, 5] });
  await acme.unshare(viewerOf('project', 12), { with: 'sparks' });
  await acme.grant('viewer#acme', { to: 'sam@sparks', when: 'resource.owner == user.name' });
  expect(await list()).toEqual({ read: [1, 2, 3, 5], listed: [2, 3, 5] });
  db.close();
});

test('the NestJS guard runs the handler only for a document of the shared project', async () => {
  const { authority, acme } = await openShared();
  const served: unknown[] = [];
  class Docs {
    show(req: { resource: object }) {
      served.push(req.resource);
      return req.resource;
    }
  }
  class App {}
  // Called as functions, since the tests are compiled without decorators.
  const show = Object.getOwnPropertyDescriptor(Docs.prototype, 'show')!;
  const findDoc = async (id: string) => DOCS.find((doc) => String(doc.id) === id);
  Req()(Docs.prototype, 'show', 0);
  UseGuards(new recipes.Holds(authority, 'doc.read', findDoc))(Docs.prototype, 'show', show);
  Get(':id')(Docs.prototype, 'show', show);
  Controller('docs')(Docs);
  Module({ controllers: [Docs] })(App);

  const app = await NestFactory.create(App, { logger: false, abortOnError: false });
  let user: string | undefined = undefined;
  app.use((req: { user?: string }, _res: unknown, next: () => void) => {
    req.user = user;
    next();
  });
  const site = request((await app.init()).getHttpServer());
  await site.get('/docs/1').expect(401);
  user = 'sam@sparks';
  await site.get('/docs/1').expect(200, DOCS[0]!);
  for (const id of [2, 4, 5, 99]) await site.get(`/docs/${id}`).expect(403);
  await acme.unshare(viewerOf('project', 12), { with: 'sparks' });
  await site.get('/docs/1').expect(403);
  expect(served).toEqual([DOCS[0]]);
  await app.close();
});
