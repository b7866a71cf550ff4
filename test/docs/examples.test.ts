import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { codeBlocks } from '../support/docs';
import { ROOT, scratchFolder } from '../support/scratch';

/** Runs a program in an empty folder where the built package is installed. `value; // literal` becomes an assertion. */
async function run(program: string) {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/cttm'));
  for (const name of ['express', 'supertest'])
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name));
  const checked = program.replace(/^(.+); \/\/ (true|false|['"[{].*)$/gm, 'assert.deepEqual($1, $2);');
  writeFileSync(
    join(folder, 'example.mjs'),
    `import assert from 'node:assert/strict';\n${checked}\nconsole.log('done');`,
  );
  return (await promisify(execFile)(process.execPath, ['example.mjs'], { cwd: folder })).stdout;
}

test('the examples of docs/api.md give what they say', async () => {
  expect(await run(codeBlocks('docs/api.md', 'js').join('\n'))).toBe('done\n');
});

test.each(['docs/guard.md', 'docs/conditions.md', 'docs/on-demand.md'])(
  'the examples of %s run in order',
  async (page) => {
    expect(await run(codeBlocks(page, 'js').join('\n'))).toBe('done\n');
  },
);

test("the README's example guards its route", async () => {
  const visit = `
    const { default: request } = await import('supertest');
    const { key } = await utsa.issueKey('bob@UTSA');
    await request(app).get('/discount').expect(401);
    await request(app).get('/discount').set('x-auth-token', key).expect(200, /bob@UTSA/);
    await avis.untrust('UTSA', 'gamma');
    await request(app).get('/discount').set('x-auth-token', key).expect(403);`;
  expect(await run(codeBlocks('README.md', 'js')[0] + visit)).toBe('done\n');
});

const pages = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((file) => `docs/${file}`)].filter((page) =>
  page.endsWith('.md'),
);

test.each(pages)('the links of %s lead somewhere', (page) => {
  const read = (path) => readFileSync(path, 'utf8');
  const anchorsIn = (path) =>
    [...read(path).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...read(join(ROOT, page)).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(
    ([, file, anchor]) => {
      const path = file ? join(ROOT, dirname(page), file) : join(ROOT, page);
      return !existsSync(path) || (anchor && !anchorsIn(path).includes(anchor));
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});
