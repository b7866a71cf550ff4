import { execFile } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { CATALOG } from '../resources/support';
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

test.each(['api', 'guard', 'conditions', 'on-demand', 'recipes'])(
  'the examples of docs/%s.md run in order, and give what they say',
  async (page) => {
    const blocks = codeBlocks(`docs/${page}.md`, 'js');
    expect(blocks).not.toEqual([]);
    expect(await run(blocks.join('\n'))).toBe('done\n');
  },
);

test("the guide's first lines open an authority", async () => {
  expect(await run(`${codeBlocks('docs/guide.md', 'js')[0]}await authority.close();`)).toBe('done\n');
});

test("the README's lines share one project, and give the query for its documents", async () => {
  const before = `
    import { openAuthority, roleOn } from 'cttm';
    const authority = await openAuthority();
    await authority.defineCatalog(${JSON.stringify(CATALOG)});
    const [acme, sparks] = [await authority.createTenant('acme'), await authority.createTenant('sparks')];
    for (const name of ['sam@sparks', 'crew#sparks']) await sparks.create(name);
    await sparks.grant('crew#sparks', { to: 'sam@sparks' });`;
  const after = `assert.ok(JSON.stringify(query).includes('"projectId":{"$in":["12",12]'), JSON.stringify(query));`;
  expect(await run([before, ...codeBlocks('README.md', 'ts'), after].join('\n'))).toBe('done\n');
});

test("the README's example prints a request that its guard lets in, until the trust goes", async () => {
  const example = codeBlocks('README.md', 'js')[0]!
    .replace(/^app\.listen\(3000, .*$/m, '')
    .replace('console.log(', 'const printed = (');
  const visit = `
    const { default: request } = await import('supertest');
    const [, header, value, path] = /^curl -H '(.*): (.*)' http:..127.0.0.1:3000(.*)$/.exec(printed);
    await request(app).get(path).expect(401);
    await request(app).get(path).set(header, value).expect(200, '10% off for bob@UTSA');
    await avis.untrust('UTSA', 'gamma');
    await request(app).get(path).set(header, value).expect(403);`;
  expect(await run(example + visit)).toBe('done\n');
});
