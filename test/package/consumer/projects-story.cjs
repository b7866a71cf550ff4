// The guide's story, over HTTP, on the compiled sample and the installed package.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const { openAuthority } = require('cttm');
const mongoose = require('mongoose');
const { createApp } = require('./projects/app');
const { startPlan, statePolicy } = require('./projects/policy');

async function main() {
  await mongoose.connect(process.argv[2]);
  const authority = await openAuthority({ store: './projects-data' });
  const server = (await createApp(authority)).listen(0, '127.0.0.1');
  await once(server, 'listening');

  function visitor() {
    let cookie = '';
    return async (status, line, body) => {
      const [method, path] = line.split(' ');
      const res = await fetch(`http://127.0.0.1:${server.address().port}${path}`, {
        method,
        headers: { cookie, 'content-type': 'application/json' },
        body: JSON.stringify(body),
      });
      cookie = res.headers.get('set-cookie')?.split(';')[0] ?? cookie;
      const text = await res.text();
      assert.equal(res.status, status, `${line}: ${res.status} ${text}`);
      return res.headers.get('content-type')?.includes('json') ? JSON.parse(text) : text;
    };
  }
  const [ann, bob, carol] = [visitor(), visitor(), visitor()];
  for (const [name, ask] of Object.entries({ ann, bob, carol }))
    await ask(201, 'POST /signup', { email: `${name}@example.com`, password: name });
  await visitor()(401, 'POST /login', { email: 'ann@example.com', password: 'bob' });
  await ann(200, 'POST /login', { email: 'ann@example.com', password: 'ann' });

  const { tenant: acme } = await ann(201, 'POST /workspaces', { title: 'Acme' });
  const { tenant: agency } = await bob(201, 'POST /workspaces', { title: 'Agency' });
  const roadmap = await ann(201, `POST /w/${acme.toUpperCase()}/projects`, { title: 'Roadmap' });
  await visitor()(401, `GET /w/${acme}/projects`);
  await carol(403, `GET /w/${acme}/projects`);
  assert.deepEqual(await carol(200, 'GET /workspaces'), []);

  const { token } = await ann(201, `POST /w/${acme}/invitations`, { role: 'editor' });
  await ann(400, `POST /w/${acme}/projects`, {});
  await ann(404, `POST /w/${acme}/invitations`, { role: 'eidtor' });
  await carol(200, 'POST /invitations', { token });
  await bob(404, 'POST /invitations', { token });
  await carol(403, `POST /w/${acme}/invitations`, { role: 'owner' });
  const members = await ann(200, `GET /w/${acme}/members`);
  assert.deepEqual(members.map(({ email, roles }) => `${email} ${roles}`).sort(), [
    `ann@example.com owner#${acme}`,
    `carol@example.com editor#${acme}`,
  ]);

  const notes = await carol(201, `POST /w/${acme}/projects`, { title: 'Notes' });
  await carol(403, `DELETE /w/${acme}/projects/${roadmap._id}`);
  await bob(404, `DELETE /w/${agency}/projects/${roadmap._id}`);
  const listed = await carol(200, `GET /w/${acme}/projects`);
  assert.deepEqual(
    listed.map(({ title, mayDelete }) => [title, mayDelete]),
    [
      ['Roadmap', false],
      ['Notes', true],
    ],
  );
  await ann(200, `PUT /w/${acme}/projects/${notes._id.toUpperCase()}/shares/${agency}`);
  const [offer] = await bob(200, `GET /w/${agency}/shared-with-us`);
  assert.equal(offer.role, `viewer@project:${notes._id}#${acme}`);
  await carol(204, `DELETE /w/${acme}/projects/${notes._id}`);

  await bob(409, `POST /w/${agency}/crew/roles`, { role: offer.role });
  await bob(409, `POST /w/${agency}/clients/${acme}`);
  await ann(200, `POST /w/${acme}/partners/${agency}`);
  await bob(200, `POST /w/${agency}/clients/${acme}`);
  assert.deepEqual((await bob(200, 'GET /workspaces')).map(({ title }) => title).sort(), ['Acme', 'Agency']);
  await ann(200, `PATCH /w/${acme}/partners/${agency}`, { suspended: true });
  await bob(403, `GET /w/${acme}/projects`);
  await ann(200, `PATCH /w/${acme}/partners/${agency}`, { suspended: false });
  await bob(403, `POST /w/${acme}/projects`, { title: 'Not his to make' });
  assert.equal((await bob(200, `GET /w/${acme}/projects`)).length, 1);
  assert.equal((await ann(200, `GET /admin/tenants/${acme}/audit`)).items[0].actor, roadmap.owner);

  await ann(200, `PUT /admin/tenants/${acme}/permissions/export`);
  await ann(200, `POST /admin/tenants/${acme}/grants`, { what: `export%${acme}`, to: `owner#${acme}` });
  await ann(403, 'PUT /admin/tenants/plans/users/' + acme);
  await ann(403, `GET /w/${acme}/export`);
  await startPlan(authority, agency, 'pro');
  await statePolicy(authority);
  await bob(200, `GET /w/${agency}/export`);
  await bob(403, `GET /w/${acme}/export`);

  server.close().closeAllConnections();
  await authority.close();
  await mongoose.disconnect();
  console.log('done');
}
main();
