import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { text } from 'node:stream/consumers';
import request from 'supertest';
import { listen } from '../../support/listen';
import { DISCOUNT } from '../../decisions/support';
import { base64Of, encode, idIn, keysOf, messageIn, metadataOf, responseXml } from '../../sso/provider';
import { Visitor } from '../../sso/visitor';
import { CHROMIUM, launchBrowser } from '../../support/browser';
import { describeWith } from '../../support/programs';
import { exampleFolder, start } from './service';

test('behind a proxy, a sign-in crosses processes, survives a restart, and is no key to the decision routes', async () => {
  const { folder, utsa } = await exampleFolder();
  const [keys, ours] = [await keysOf('idp'), await keysOf('service')];
  await utsa.configureSso({ saml: { metadata: metadataOf([keys]) } });
  writeFileSync(join(folder, 'key.pem'), ours.privateKey);
  writeFileSync(join(folder, 'cert.pem'), ours.certificate);
  const next = await keysOf('next');
  writeFileSync(join(folder, 'next.pem'), next.privateKey + next.certificate);
  const base = 'https://paas.example/authz';
  const options = {
    args: ['--base-url', base, '--self-service'],
    env: { CTTM_SSO_KEY_FILE: `key.pem${delimiter}next.pem`, CTTM_SSO_CERT_FILE: `cert.pem${delimiter}next.pem` },
  };
  const [one, two] = [await start(folder, options), await start(folder, options)];
  const { text: published } = await request(one.url).get('/sso/UTSA/saml/metadata');
  for (const pair of [ours, next]) expect(published).toContain(base64Of(pair));
  await request(one.url)
    .get('/')
    .expect('Location', '/authz/console/')
    .expect('Strict-Transport-Security', /max-age/);

  const carol = new Visitor();
  const requestId = idIn(messageIn((await carol.send(`${one.url}/sso/UTSA/login`)).location!));
  const SAMLResponse = encode(responseXml(`${base}/sso/UTSA`, { keys, requestId, nameId: 'carol' }));
  const finish = new URL((await carol.postAcross(`${two.url}/sso/UTSA/saml/acs`, { SAMLResponse })).location!);
  const { headers } = await carol.send(one.url + finish.pathname.replace('/authz', '') + finish.search);
  expect(headers.get('location')).toBe('/authz/console/');
  expect(headers.getSetCookie()).toContainEqual(
    expect.stringMatching(/^__Host-cttm.sid=.*HttpOnly; Secure; SameSite=Lax/),
  );

  const me = async (url: string) => JSON.parse((await carol.send(`${url}/me`)).text);
  expect(await me(two.url)).toMatchObject({ user: 'carol@UTSA', selfService: true, loginUrl: '/authz/sso' });
  await Promise.all([one.stop(), two.stop()]);
  const { url } = await start(folder, options);
  expect(await me(url)).toMatchObject({ user: 'carol@UTSA' });

  const asking = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(DISCOUNT) };
  const refused = await carol.send(`${url}/tenants/UTSA/access/v1/evaluation`, asking);
  expect([refused.status, refused.headers.getSetCookie()]).toEqual([401, []]);
});

describeWith([CHROMIUM], 'in a browser', () => {
  test('the security headers let the POST binding and the console work on plain http', async () => {
    const { folder, utsa } = await exampleFolder();
    const { url } = await start(folder);
    const keys = await keysOf('idp');
    const provider = await listen(async (req, res) => {
      const sent = new URLSearchParams(await text(req)).get('SAMLRequest');
      if (!sent) return void res.writeHead(204).end();
      const requestId = idIn(Buffer.from(sent, 'base64').toString());
      const xml = responseXml(`${url}/sso/UTSA`, { keys, requestId, nameId: 'carol' });
      res.setHeader('Content-Type', 'text/html');
      res.end(`<form method="post" action="${url}/sso/UTSA/saml/acs">
        <input type="hidden" name="SAMLResponse" value="${encode(xml)}"><button>Continue as Carol</button></form>`);
    });
    const elsewhere = provider.replace('127.0.0.1', 'localhost');
    const metadata = metadataOf([keys], { binding: 'POST' }).replace('https://idp.example/sso', `${elsewhere}/sso`);
    await utsa.configureSso({ saml: { metadata } });

    const browser = await launchBrowser();
    try {
      const page = await browser.newPage();
      const violations: string[] = [];
      page.on(
        'console',
        (message) => /Content.Security.Policy/.test(message.text()) && violations.push(message.text()),
      );
      await page.goto(`${url}/sso/UTSA/login`);
      await page.getByRole('button', { name: 'Continue as Carol' }).click();
      await page.getByText('carol@UTSA').first().waitFor({ state: 'attached' });
      expect(page.url()).toContain(`${url}/console/`);
      expect(violations).toEqual([]);
    } finally {
      await browser.close();
    }
  });
});
