import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type Authority, openAuthority } from '../authority/authority';
import { parseName } from '../authority/app-names';
import { processOf } from '../authority/command/process';
import type { AuthorityOptions } from '../authority/options';
import { CttmError } from '../base/errors';
import { printNote } from './output';
import type { Shared } from './shared';
import { ssoFromVariables } from './sso-variables';

/** Whatever might be a URL, or is blank, is for `openAuthority` to take or refuse. */
const isUnmadeFolder = (store: string): boolean =>
  !/^\s*$|:\/\/|^\s*mongodb(\+srv)?:/i.test(store) && !existsSync(join(store, 'data.mdb'));

export async function using<T>(options: AuthorityOptions, task: (authority: Authority) => Promise<T>): Promise<T> {
  const authority = await openAuthority({ onDemand: true, ...options, sso: ssoFromVariables() });
  try {
    return await task(authority);
  } finally {
    await authority.close();
  }
}

/** Reads a store, and never makes one: a mistyped folder must not look like a policy that denies. */
export function reading<T>({ store, redis, prefix }: Shared, task: (authority: Authority) => Promise<T>): Promise<T> {
  const isUnmade = isUnmadeFolder(store);
  if (isUnmade && !(existsSync(store) && readdirSync(store).length === 0)) {
    throw new CttmError(
      'not_found',
      `There is no store in ${resolve(store)}. Name one with --store or CTTM_STORE, or make one with cttm apply.`,
    );
  }
  return using(isUnmade ? {} : { store, redis, prefix }, (authority) => {
    if (processOf(authority).revision() === 0) printNote('Note: This store is empty. Is it the one that you mean?');
    return task(authority);
  });
}

/** Changes a store. A new one is made only for a change that is known to succeed. */
export async function changing<T>(
  { store, redis, prefix, dryRun = false }: Shared & { dryRun?: boolean },
  change: (authority: Authority, dryRun: boolean) => Promise<T>,
): Promise<T> {
  if (isUnmadeFolder(store)) {
    const trial = await using({}, (authority) => change(authority, true));
    if (dryRun) return trial;
  }
  return using({ store, redis, prefix }, (authority) => change(authority, dryRun));
}

/** A misspelt name must not look like one that has nothing. */
export async function requireName(authority: Authority, name: string): Promise<void> {
  const { kind } = parseName(name);
  if (!(await authority.exists(name)))
    throw new CttmError('not_found', `There is no ${kind} ${name}. Check the spelling.`);
}
