// An app's process, on the built package, that serves no SCIM. It tells its parent its origin.
const { openAuthority } = require('cttm');
const { createGuard, sessionStore, ssoRouter } = require('cttm/express');
const express = require('express');
const session = require('express-session');

const { baseUrl, store } = JSON.parse(process.argv[2]);
process.on('disconnect', () => process.exit());

openAuthority({ store }).then((authority) => {
  const guard = createGuard(authority);
  let served = 0;
  const server = express()
    .use(session({ secret: 'for tests', store: sessionStore(authority), resave: false, saveUninitialized: false }))
    .use('/sso', ssoRouter(authority, { baseUrl }))
    .get('/discount', guard.require('discount%AVIS'), (_req, res) => res.json(++served))
    .get('/state', async (_req, res) => res.json([served, await authority.check('bob@UTSA', 'discount%AVIS')]))
    .listen(0, '127.0.0.1', () => process.send(`http://127.0.0.1:${server.address().port}`));
});
