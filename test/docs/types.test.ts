import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { codeBlocks } from '../support/docs';
import { ROOT, scratchFolder } from '../support/scratch';

/** For the pages whose examples are parts of an app: what they take as given. */
const GIVEN = `
  import * as cttm from 'cttm';
  import { adminRouter, createGuard, sessionStore, ssoRouter } from 'cttm/express';
  import express from 'express';
  import session from 'express-session';
  declare const app: express.Express, authority: cttm.Authority, utsa: cttm.Tenant;
  declare const operatorKey: string, secret: string, baseUrl: string, metadata: string;
  declare const clientId: string, clientSecret: string;
`;
const PAGES = {
  'README.md': '',
  'docs/api.md': '',
  'docs/recipes.md': '',
  'docs/conditions.md': '',
  'docs/policy-files.md': '',
  'docs/admin-api.md': GIVEN,
  'docs/sso.md': GIVEN,
};

/** This page names functions of the request, whose parameters JavaScript cannot give a type. */
const APPS_TYPES = `
  declare global { namespace Express { interface Request { user?: { fullName: string } } } }
  declare module 'express-session' { interface SessionData { mfa: boolean } }
`;
const PAGES_WITH_HANDLERS = { 'docs/guard.md': APPS_TYPES };

test.each([
  ['strict tsc', PAGES, []],
  ['strict tsc, but for implicit any', PAGES_WITH_HANDLERS, ['--noImplicitAny', 'false']],
])(
  "the docs' examples compile against the built package, under %s",
  (_, pages, more) => {
    const folder = scratchFolder();
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(ROOT, join(folder, 'node_modules/cttm'));
    symlinkSync(join(ROOT, 'node_modules/@types'), join(folder, 'node_modules/@types'));
    const files = Object.entries(pages).map(([page, given]) => {
      const [file, blocks] = [`${basename(page, '.md')}.mts`, codeBlocks(page, 'js')];
      expect(blocks).not.toEqual([]);
      writeFileSync(join(folder, file), given + blocks.join('\n'));
      return file;
    });
    const flags = '--noEmit --strict --skipLibCheck --module nodenext --target es2022 --types node'.split(' ');
    const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
    const { status, stdout } = spawnSync(process.execPath, [tsc, ...flags, ...more, ...files], {
      cwd: folder,
      encoding: 'utf8',
    });
    expect([stdout, status]).toEqual(['', 0]);
  },
  180_000,
);

test("the guide's code is the sample's, which test/package compiles and runs", () => {
  const bare = (code: string) => code.replace(/,(?=\s*[)\]}])|\s/g, '');
  const sample = ['app.ts', 'sharing.ts', 'policy.ts', 'policy.test.ts']
    .map((file) => bare(readFileSync(join(ROOT, 'samples/projects', file), 'utf8')))
    .join();
  const blocks = codeBlocks('docs/guide.md', 'ts');
  expect(blocks.length).toBeGreaterThan(10);
  expect(blocks.filter((block) => !sample.includes(bare(block)))).toEqual([]);
});
