import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import * as library from 'cttm';
import * as middleware from 'cttm/express';
import { files } from '../../package.json';
import { open } from '../support/example';
import { ROOT } from '../support/scratch';

const PACKED = [...files, 'README.md', 'LICENSE', 'package.json'];
const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((file) => `docs/${file}`)].filter((page) =>
  page.endsWith('.md'),
);

const read = (page: string) => readFileSync(join(ROOT, page), 'utf8');
const proseOf = (page: string) => read(page).replace(/^```.*?^```$/gms, '');

const anchorsIn = (page: string) =>
  [...proseOf(page).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title!
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

const linksIn = (page: string) =>
  [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].map(([, file, anchor]) => ({
    path: file ? posix.join(posix.dirname(page), file) : page,
    anchor,
  }));

test.each(PAGES)('each link of %s leads to a file and a heading in the packed package', (page) => {
  const dead = linksIn(page).filter(
    ({ path, anchor }) =>
      !PACKED.includes(path.split('/')[0]!) ||
      !existsSync(join(ROOT, path)) ||
      (anchor && !anchorsIn(path).includes(anchor)),
  );
  expect(dead).toEqual([]);
});

test('the README links to every page', () => {
  expect(linksIn('README.md').map(({ path }) => path)).toEqual(expect.arrayContaining(PAGES.slice(1)));
});

test('every export, and every method of an authority and a tenant, is in the docs', async () => {
  const authority = await open();
  const names = [library, middleware, authority, authority.tenant('AVIS')].flatMap((each) => Object.keys(each));
  const words = new Set(PAGES.flatMap((page) => read(page).match(/\w+/g)!));
  expect(names).toEqual(expect.arrayContaining(['createGuard', 'everywhere', 'importTable']));
  expect(names.filter((name) => !words.has(name))).toEqual([]);
});
