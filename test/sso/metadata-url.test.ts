import { recentFailures } from '../../src/authority/sso/diagnostics';
import { ssoOf, ssoOptionsOf } from '../../src/authority/sso/settings';
import { openExample, refusal } from '../support/example';
import { listen } from '../support/listen';
import { failure, openSite } from './app';
import { ENTITY_ID, keysOf, metadataOf } from './provider';

const [HOUR, DAY] = [3_600_000, 86_400_000];

async function open() {
  const provider = { metadata: metadataOf([await keysOf('idp')]), status: 200, fetches: 0 };
  const metadataUrl = await listen((_, res) => {
    provider.fetches++;
    res.writeHead(provider.status).end(provider.metadata);
  });
  const clock = { now: Date.now() };
  const site = await openSite({
    authority: { now: () => clock.now, sso: { allowedHosts: [new URL(metadataUrl).host] } },
  });
  await site.utsa.configureSso({ saml: { metadataUrl } });
  const userBy = async (name: string) => site.who((await site.signIn({ keys: await keysOf(name) })).visitor);
  return { ...site, provider, metadataUrl, clock, userBy };
}

test('a new certificate works at its first use, and the old one goes with it', async () => {
  const site = await open();
  expect(await site.userBy('idp')).toBe('bob@UTSA');
  const changes = jest.fn();
  site.authority.on('change', changes);
  site.provider.metadata = metadataOf([await keysOf('next')]);
  expect([await site.userBy('next'), await site.userBy('idp')]).toEqual(['bob@UTSA', 'nobody']);
  expect(changes.mock.calls).toEqual([[expect.objectContaining({ action: 'refreshMetadata' })]]);
});

test('a withdrawn certificate is refused from the next hour on', async () => {
  const site = await open();
  await site.userBy('idp');
  site.provider.metadata = metadataOf([await keysOf('next')]);
  site.clock.now += HOUR;
  expect(await site.userBy('idp')).toBe('nobody');
});

test('bad signatures cost one fetch, and no log entry', async () => {
  const site = await open();
  await site.userBy('idp');
  const [{ fetches }, { revision }] = [site.provider, site.engine];
  for (let count = 0; count < 3; count++) expect(await site.userBy('other')).toBe('nobody');
  expect([site.provider.fetches, site.engine.revision]).toEqual([fetches + 1, revision]);
});

test.each<[string, () => Promise<object>]>([
  ['status 500', async () => ({ status: 500 })],
  ['DOCTYPE', async () => ({ metadata: '<!DOCTYPE html>' })],
  ['no identity provider', async () => ({ metadata: metadataOf([await keysOf('other')], { entityId: 'other' }) })],
])('the last good copy stays after "%s"', async (message, fault) => {
  const site = await open();
  Object.assign(site.provider, await fault());
  expect(await site.userBy('idp')).toBe('bob@UTSA');
  expect(await recentFailures(site.engine, site.engine.view.tenant('UTSA')!)).toMatchObject([
    failure('metadata', message),
  ]);
  expect(await site.userBy('other')).toBe('nobody');
  const settings = ssoOptionsOf(ssoOf(site.engine.view, 'UTSA')!);
  expect(settings.saml).toEqual({ metadataUrl: site.metadataUrl, entityId: ENTITY_ID, allowUnsolicited: false });
  expect((await site.utsa.configureSso({ ...settings, lapseAfterMs: 60_000 })).warnings).toEqual([
    expect.stringContaining('last good copy'),
  ]);
});

test('a URL that is not allowed is never fetched, and one that fails is refused at saving', async () => {
  const [site, called] = [await open(), jest.fn()];
  const other = await listen((_, res) => res.end(called()));
  const save = (saml: object) => site.avis.configureSso({ saml });
  await expect(save({ metadataUrl: other })).rejects.toMatchObject(refusal('invalid', 'sso.allowedHosts'));
  await expect(save({ metadataUrl: site.metadataUrl, metadata: site.metadata })).rejects.toMatchObject(
    refusal('invalid', 'not both'),
  );
  site.provider.status = 404;
  await expect(save({ metadataUrl: site.metadataUrl })).rejects.toMatchObject(refusal('invalid', 'status 404'));
  expect([called.mock.calls, ssoOf(site.engine.view, 'AVIS')]).toEqual([[], undefined]);
});

test('a policy file may give the URL, which is fetched once', async () => {
  const site = await open();
  const file = JSON.stringify({ tenants: { AVIS: { sso: { saml: { metadataUrl: site.metadataUrl } } } }, version: 1 });
  await site.authority.applyPolicy(file);
  expect([(await site.authority.applyPolicy(file)).changes, site.provider.fetches]).toEqual([[], 2]);
  expect((await site.signIn({ nameId: 'ann' }, undefined, 'AVIS')).page.text).toBe('ann@AVIS');
});

test('a certificate near its end is warned of', async () => {
  const keys = await keysOf('ending', { notAfterDate: new Date(Date.now() + 20 * DAY) });
  const { warnings } = await (
    await openExample()
  ).utsa.configureSso({ saml: { metadata: metadataOf([keys]) }, lapseAfterMs: 60_000 });
  expect(warnings).toEqual([expect.stringContaining('CN=ending expires on')]);
});
