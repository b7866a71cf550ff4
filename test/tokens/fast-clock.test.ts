import { nameOfTokens } from '../../src/policy/decisions/callers';
import { EndedSignIns, engineOf, memoryBulletin } from '../support/engine';
import { open } from '../support/example';
import { scratchFolder } from '../support/scratch';
import { openService } from './service';
import { openCloud, serveTokens } from './support';

const AHEAD_MS = 20 * 60_000;

test("a fast process's revocations never end the tokens that come after them", async () => {
  const store = scratchFolder();
  const right = await openCloud({ store });
  const fast = await serveTokens(await open({ store, now: () => Date.now() + AHEAD_MS }));
  const revoked: string[] = [];
  async function revokeAtFast(count: number) {
    for (let done = 0; done < count; done++) {
      revoked.push(await fast.tokenFor(right.bob.key, 'AVIS'));
      await fast.revoke(revoked.at(-1)!).expect(204);
    }
    await engineOf(right.authority).refresh();
  }
  await revokeAtFast(100);
  const beforeCutOff = await right.tokenFor(right.bob.key, 'AVIS');
  await revokeAtFast(1);
  const afterCutOff = await right.tokenFor(right.bob.key, 'avis');
  for (const token of [afterCutOff, beforeCutOff]) await right.forward(token).expect(200);
  for (const token of revoked) await right.forward(token).expect(401);
  await right.revoke(afterCutOff).expect(204);
  await right.forward(afterCutOff).expect(401);
});

test('nor do its logouts end a new sign-in, whose code still lasts only a minute', async () => {
  let ahead = 0;
  const { engine, bob, signIn, who, newCode, trade } = await openService({
    authority: { now: () => Date.now() + ahead },
  });
  const fromFastClock = (user: string) =>
    Array.from({ length: 100 }, (_, at) => {
      const startedAt = Date.now() + AHEAD_MS + at;
      return { id: `${user} ${at}`, user, startedAt, expiresAt: startedAt + 8 * 3_600_000 };
    });
  await engine.endedSignIns.end([...fromFastClock('bob@UTSA'), ...fromFastClock('AVIS bob@UTSA tokens')]);
  // This ends his earlier sign-in, which makes the cut-off.
  await signIn({ nameId: 'bob' }, bob);
  expect(await who(bob)).toBe('bob@UTSA');
  await trade(await newCode()).expect(200);
  const late = await newCode();
  ahead = 60_000;
  await trade(late).expect(400);
});

test("100,000 revoked tokens of one tenant's users end their older tokens at every tenant, and no new one", async () => {
  const ended = new EndedSignIns(memoryBulletin(), () => 0);
  const spanOf = (user: string, startedAt: number) => ({
    id: `${user} ${startedAt}`,
    user,
    startedAt,
    expiresAt: startedAt + 3_600_000,
  });
  const revoked = (at: number) => spanOf(nameOfTokens(`u${at}@UTSA`, 'AVIS'), AHEAD_MS + at);
  const bobs = nameOfTokens('bob@UTSA', 'HILTON');
  await ended.end(Array.from({ length: 100_000 }, (_, at) => revoked(at)));
  expect(ended.has(spanOf(bobs, 0))).toBe(false);
  await ended.end([revoked(100_000)]);
  const spans = [
    spanOf(bobs, 0),
    spanOf(bobs, ended.startFor(bobs)),
    spanOf('bob@UTSA', 0),
    spanOf(nameOfTokens('ann@AVIS', 'AVIS'), 0),
  ];
  expect(spans.map((span) => ended.has(span))).toEqual([true, false, false, false]);
});
