// Posts a SAML response to an app of its own, and prints where that sends the browser.
const { readFileSync } = require('node:fs');
const { openAuthority } = require('cttm');
const { ssoRouter } = require('cttm/express');
const express = require('express');

async function main() {
  const { keyPair, metadata, SAMLResponse } = JSON.parse(readFileSync('sign-in.json', 'utf8'));
  const authority = await openAuthority({ sso: { keyPair } });
  await (await authority.createTenant('UTSA')).configureSso({ saml: { metadata, allowUnsolicited: true } });
  const app = express().use('/sso', ssoRouter(authority, { baseUrl: 'https://paas.example/sso' }));
  const server = app.listen(0, '127.0.0.1', async () => {
    const post = { method: 'POST', body: new URLSearchParams({ SAMLResponse }), redirect: 'manual' };
    const { headers } = await fetch(`http://127.0.0.1:${server.address().port}/sso/UTSA/saml/acs`, post);
    console.log(headers.get('location'));
    server.close().closeAllConnections();
    await authority.close();
  });
}
void main();
