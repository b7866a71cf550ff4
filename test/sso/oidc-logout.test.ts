import { setTimeout as sleep } from 'node:timers/promises';
import { recentFailures } from '../../src/authority/sso/diagnostics';
import { type Behaviour, open } from './oidc-site';
import { keysOf } from './provider';
import { Visitor } from './visitor';

const events = { 'http://schemas.openid.net/event/backchannel-logout': {} };

async function signedIn(discovery = {}, ...people: object[]) {
  const behaviour: Behaviour = { discovery };
  const site = await open(behaviour);
  const visitors = people.map(() => new Visitor());
  for (const [at, claims] of people.entries()) {
    behaviour.claims = claims;
    await site.logIn(visitors[at]);
  }
  return {
    ...site,
    first: visitors[0]!,
    everyone: async () => (await Promise.all(visitors.map(site.who))).join(' '),
    post: (logout_token: string) => new Visitor().post(`${site.baseUrl}/UTSA/oidc/logout`, { logout_token }),
    lastCause: async () => (await recentFailures(site.engine, site.engine.view.tenant('UTSA')!))[0]?.cause,
  };
}

describe('POST /logout', () => {
  const end_session_endpoint = 'https://idp.example/end';

  test('ends the session, goes to the provider with the ID token, and comes back', async () => {
    const site = await signedIn({ end_session_endpoint }, {});
    const url = new URL((await site.first.post(`${site.baseUrl}/logout`, { returnTo: '/bye' })).location!);
    const { id_token_hint, post_logout_redirect_uri, state } = Object.fromEntries(url.searchParams);
    expect([url.origin + url.pathname, await site.everyone()]).toEqual([end_session_endpoint, 'nobody']);
    expect(JSON.parse(atob(id_token_hint!.split('.')[1]!))).toMatchObject({ sub: 'bob' });
    expect((await site.first.send(`${post_logout_redirect_uri}?state=${state}`)).location).toBe(`${site.origin}/bye`);
  });

  test('has the next visitor log in again, though the provider has no logout', async () => {
    const site = await signedIn({}, {});
    const prompt = async () => new URL((await site.first.send(site.login)).location!).searchParams.get('prompt');
    await site.first.post(`${site.baseUrl}/logout`);
    expect(await prompt()).toBe('login');
    await site.logIn(site.first);
    expect(await prompt()).toBeNull();
  });

  test('stays here if endSession is off', async () => {
    const site = await signedIn({ end_session_endpoint }, {});
    await site.utsa.configureSso({ oidc: { ...site.oidc, endSession: false } });
    expect((await site.first.post(`${site.baseUrl}/logout`)).location).toBe(`${site.origin}/`);
  });

  test("says so if the provider's page cannot be used, and still ends the session", async () => {
    const site = await signedIn({ end_session_endpoint: 'javascript:1' }, {});
    expect((await site.first.post(`${site.baseUrl}/logout`)).text).toContain('perhaps not at your organisation');
    expect([await site.everyone(), await site.lastCause()]).toEqual(['nobody', 'provider_unreachable']);
  });
});

describe('a back-channel logout', () => {
  test.each([
    [{ sid: 'a' }, 'nobody bob@UTSA carol@UTSA'],
    [{ sub: 'bob', sid: 'b' }, 'bob@UTSA nobody carol@UTSA'],
    [{ sub: 'bob' }, 'nobody nobody carol@UTSA'],
  ])('for %j ends just those sessions', async (claims, left) => {
    const site = await signedIn({}, { sid: 'a' }, { sid: 'b' }, { sub: 'carol', sid: 'c' });
    expect((await site.post(site.tokenOf({ events, ...claims }))).status).toBe(200);
    expect(await site.everyone()).toBe(left);
  });

  test('for a sid ends all of its sessions, however often the person has signed in', async () => {
    const site = await signedIn({}, ...Array.from({ length: 34 }, () => ({ sid: 'a' })));
    expect((await site.everyone()).split('bob@UTSA')).toHaveLength(33);
    await site.post(site.tokenOf({ events, sid: 'a' }));
    expect(await site.everyone()).not.toContain('bob');
  });

  test('for a sid also ends sessions that began at once, where an earlier one had ended', async () => {
    const site = await signedIn({}, { sid: 'a' });
    await site.first.post(`${site.baseUrl}/logout`);
    const { records } = site.engine.store;
    const take = records.take.bind(records);
    let takers = 0;
    jest.spyOn(records, 'take').mockImplementation(async (key) => {
      if (key.includes(':index:')) await sleep(50 * ++takers);
      return take(key);
    });
    const visitors = [new Visitor(), new Visitor(), new Visitor()];
    await Promise.all(visitors.map((visitor) => site.logIn(visitor)));
    expect(await Promise.all(visitors.map(site.who))).toEqual(visitors.map(() => 'bob@UTSA'));
    await site.post(site.tokenOf({ events, sid: 'a' }));
    expect(await Promise.all(visitors.map(site.who))).toEqual(visitors.map(() => 'nobody'));
  });

  test('ends nothing unless it is a fresh logout token of this provider for this client', async () => {
    const site = await signedIn({}, {});
    const good = { events, sub: 'bob' };
    const used = site.tokenOf(good);
    await site.post(used);
    await site.logIn(site.first);
    const unsigned = `${btoa('{"alg":"none"}').replaceAll('=', '')}.${site.tokenOf(good).split('.')[1]}.`;
    for (const [token, cause] of [
      [used, 'replayed'],
      [site.tokenOf(good, await keysOf('other')), 'bad_signature'],
      [unsigned, 'bad_signature'],
      [site.tokenOf({ ...good, iss: 'https://other.example' }), 'wrong_issuer'],
      [site.tokenOf({ ...good, aud: 'other' }), 'wrong_audience'],
      [site.tokenOf({ ...good, exp: 1 }), 'clock'],
      [site.tokenOf({ ...good, iat: undefined }), 'clock'],
      [site.tokenOf({ ...good, nonce: 'n' }), 'malformed'],
      [site.tokenOf({ sub: 'bob' }), 'malformed'],
      [site.tokenOf({ events }), 'malformed'],
      ['rubbish', 'malformed'],
    ]) {
      expect([(await site.post(token!)).status, await site.lastCause()]).toEqual([400, cause]);
    }
    expect(await site.everyone()).toBe('bob@UTSA');
  });

  test('can be sent again after the records were out of reach', async () => {
    const site = await signedIn({}, {});
    const token = site.tokenOf({ events, sub: 'bob' });
    const outage = jest.spyOn(site.engine.records, 'get').mockRejectedValue(new Error('down'));
    expect((await site.post(token)).status).toBe(503);
    outage.mockRestore();
    expect([(await site.post(token)).status, await site.everyone()]).toEqual([200, 'nobody']);
  });
});
