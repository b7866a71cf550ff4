import { createClient } from 'cttm';
import { SigningKeys } from '../../src/federation/oidc/signing-keys';
import { open } from '../support/example';
import { listen } from '../support/listen';

test('every request says who sends it, after a redirect too', async () => {
  const agents: Record<string, string | undefined> = {};
  const url = await listen((req, res) => {
    agents[req.url!] = req.headers['user-agent'];
    res.writeHead(req.url === '/metadata' ? 302 : 404, { location: '/moved' }).end();
  });
  const sso = { allowedHosts: [new URL(url).host] };
  const utsa = await (await open({ sso })).createTenant('UTSA');

  await expect(utsa.configureSso({ saml: { metadataUrl: `${url}/metadata` } })).rejects.toThrow('404');
  await expect(new SigningKeys(`${url}/keys`, sso).verify('a.b.c')).rejects.toThrow('404');
  await expect(createClient({ url, key: 'cttm_key' }).check('bob@UTSA', 'library%UTSA')).rejects.toThrow('404');
  expect(agents).toEqual({
    '/metadata': 'cttm',
    '/moved': 'cttm',
    '/keys': 'cttm',
    '/tenants/UTSA/access/v1/evaluations': 'cttm',
  });
});
