import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { adminRouter } from 'cttm/express';
import express from 'express';
import { readAdminSettings } from '../../middleware/admin/options';
import { codeBlocks } from '../support/docs';
import { AdminService } from '../../src/authority/admin/service';
import { open } from '../support/example';
import { describeWith, findProgram } from '../support/programs';
import { ROOT } from '../support/scratch';
import { listen, operatorKey } from './support';

const PAGE = 'docs/admin-api.md';
const CURL = { name: 'curl', found: findProgram('curl'), install: 'apt-get install curl' };

describeWith([CURL], 'the examples on the admin API', () => {
  test('run, and give what the page shows', async () => {
    const scope = { app: express(), authority: await open(), adminRouter, operatorKey };
    new Function(...Object.keys(scope), codeBlocks(PAGE, 'js')[0]!)(...Object.values(scope));
    const { port } = (await listen(scope.app)).address() as AddressInfo;
    const env = { PATH: process.env.PATH, OPERATOR_KEY: operatorKey, ADMIN: `http://127.0.0.1:${port}/admin` };
    const { stdout } = await promisify(execFile)('sh', ['-ec', codeBlocks(PAGE, 'sh').join('')], { env });

    const [explanation, preview, removal] = JSON.parse(`[${stdout.replaceAll('}{', '},{')}]`).slice(-3);
    expect(explanation.allowed).toBe(true);
    expect(preview).toMatchObject(JSON.parse(codeBlocks(PAGE, 'json')[0]!));
    expect(removal).toEqual({ revision: 8, changed: true });
  });
});

test('the page states the default quotas and rates', async () => {
  const settings = readAdminSettings(new AdminService(await open()), {});
  const rows = readFileSync(join(ROOT, PAGE), 'utf8').matchAll(/^\| `((?:quotas|rateLimits)\.\w+)`.* ([\d,]+) +\|$/gm);
  const stated = [...rows].map(([, option, most]) => [option!, Number(most!.replaceAll(',', ''))] as const);
  expect(stated).toHaveLength(8);
  for (const [option, most] of stated) expect(settings).toHaveProperty(option, most);
});
