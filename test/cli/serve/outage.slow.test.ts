import pino from 'pino';
import request from 'supertest';
import { buildApp } from '../../../src/cli/serve/app';
import { operatorKeyFor, sessionSecret } from '../../../src/authority/command/secrets';
import { DISCOUNT } from '../../decisions/support';
import { engineOf } from '../../support/engine';
import { openExample } from '../../support/example';
import { MONGO, useMongo } from '../../support/mongo';
import { describeWith } from '../../support/programs';
import { eventually } from '../../support/scratch';

describeWith([MONGO], 'the service on MongoDB', () => {
  const mongo = useMongo();
  const stopping = new AbortController();
  afterAll(() => stopping.abort());

  // Built in this process, since the command's staleness limit would make the test wait 15 s.
  test('is alive but not ready while the store is down, decides nothing, and recovers', async () => {
    const { authority, shareDiscount } = await openExample({ store: mongo.freshUrl(), maxStalenessMs: 1_500 });
    await shareDiscount();
    const engine = engineOf(authority);
    const settings = { port: 0, host: '127.0.0.1', logLevel: 'error', json: false };
    let key = '';
    const app = buildApp(settings, {
      authority,
      log: pino({ enabled: false }),
      publicUrl: 'http://127.0.0.1',
      operatorKey: await operatorKeyFor(engine, settings, (shown) => (key = shown), stopping.signal),
      sessionSecret: await sessionSecret(engine),
    });
    const asOperator = () => request.agent(app).auth(key, { type: 'bearer' });
    const decision = () => asOperator().post('/tenants/AVIS/access/v1/evaluation').send(DISCOUNT);
    await eventually(() => decision().expect(200, { decision: true }));

    await mongo.stop();
    await eventually(() => request(app).get('/readyz').expect(503));
    await request(app).get('/healthz').expect(200);
    await eventually(() => decision().expect(503, /key cannot be confirmed/));
    await asOperator().get('/tenants').expect(503);
    expect((await request(app).get('/metrics')).text).toMatch(/^cttm_staleness_seconds [1-9]/m);

    await mongo.start();
    await eventually(() => request(app).get('/readyz').expect(200));
    await eventually(() => decision().expect(200, { decision: true }));
  }, 120_000);
});
