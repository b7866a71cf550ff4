import type { Page } from '../index';

export async function pagesOf<P extends Page<unknown>>(read: (after?: string) => Promise<P>): Promise<P[]> {
  const pages = [await read()];
  for (let after; (after = pages.at(-1)?.next) !== undefined;) pages.push(await read(after));
  return pages;
}

export async function allOf<T>(read: (after?: string) => Promise<Page<T>>): Promise<T[]> {
  return (await pagesOf(read)).flatMap(({ items }) => items);
}
