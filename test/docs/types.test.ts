import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expectToCompile } from '../support/compile';
import { codeBlocks } from '../support/docs';
import { ROOT } from '../support/scratch';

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
    const programs = Object.entries(pages).map(([page, given]) => {
      const blocks = codeBlocks(page, 'js');
      expect(blocks).not.toEqual([]);
      return [basename(page, '.md'), given + blocks.join('\n')];
    });
    expectToCompile(Object.fromEntries(programs), more);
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
