import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Authority } from 'cttm';
import { exportPolicy } from '../../src/authority/files/policy-file';
import { engineOf } from '../support/engine';
import { open } from '../support/example';
import { ROOT } from '../support/scratch';

export const SAMPLE = readFileSync(join(ROOT, 'samples/policy.yaml'), 'utf8');

export const exported = (authority: Authority, syntax: 'yaml' | 'json' = 'yaml') =>
  engineOf(authority).read((view) => exportPolicy(view, undefined, syntax));

export const fileOf = (tenants: object, rest: object = {}) => JSON.stringify({ version: 1, tenants, ...rest }, null, 2);

export async function openWith(content: string | Uint8Array = SAMPLE) {
  const authority = await open();
  await authority.applyPolicy(content);
  return authority;
}
