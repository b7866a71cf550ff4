import express from 'express';
import { operatorTest } from '../../authority/callers/credentials';
import { readKeystoneRoles, readRegion } from '../../authority/keystone/service';
import { readTenantName } from '../../policy/facts/names';
import { readBaseUrl } from '../../client/url';
import { CttmError, quote } from '../../base/errors';
import { optional } from '../../base/values';

export interface Flags {
  port: string;
  host: string;
  baseUrl?: string;
  trustProxy?: string;
  selfService?: boolean;
  keystoneRoles?: string;
  keystoneServiceTenant?: string;
  keystoneRegion?: string;
  onDemand?: boolean;
  memoryMb?: string;
  newOperatorKey?: boolean;
  logLevel: string;
}

export interface Settings extends Omit<Flags, 'port' | 'trustProxy' | 'keystoneRoles' | 'onDemand'> {
  onDemand: boolean | { memoryMb: number };
  port: number;
  trustProxy?: number | string;
  keystoneRoles?: string[];
  operatorKey?: string;
  json: boolean;
}

function readPort(port: string): number {
  if (/^\d{1,5}$/.test(port) && Number(port) <= 65_535) return Number(port);
  throw new CttmError('invalid', `--port must be a number from 0 to 65535, not ${quote(port)}.`);
}

function readOnDemand({ onDemand = false, memoryMb }: Flags): Settings['onDemand'] {
  if (memoryMb === undefined) return onDemand;
  if (/^[\d.]+$/.test(memoryMb) && Number(memoryMb) > 0) return { memoryMb: Number(memoryMb) };
  throw new CttmError('invalid', `--memory-mb must be a number of megabytes above 0, not ${quote(memoryMb)}.`);
}

function readHost(host: string): string {
  // Node.js would take an empty one, as an unset shell variable gives, to mean every address.
  if (host.trim() !== '') return host.replace(/^\[(.*)\]$/, '$1');
  throw new CttmError('invalid', '--host must be an address, such as 127.0.0.1, or 0.0.0.0 for all.');
}

function readTrustProxy(value: unknown): number | string {
  const proxies = /^\d+$/.test(value as string) ? Number(value) : (value as string);
  try {
    express().set('trust proxy', proxies);
    return proxies;
  } catch {
    throw new CttmError(
      'invalid',
      `--trust-proxy must be the number of proxies, such as 1, or their addresses, such as loopback,10.0.0.0/8, not ${quote(value)}.`,
    );
  }
}

function readOperatorKey({ newOperatorKey }: Flags): string | undefined {
  const key = process.env.CTTM_OPERATOR_KEY || undefined;
  if (key !== undefined && newOperatorKey) {
    throw new CttmError('invalid', 'CTTM_OPERATOR_KEY is set, so change that, or unset it to use --new-operator-key.');
  }
  try {
    operatorTest(key);
    return key;
  } catch (error) {
    throw new CttmError('invalid', (error as Error).message.replace('operatorKey', 'CTTM_OPERATOR_KEY'));
  }
}

function readRoles(list: unknown): string[] {
  const roles = (list as string).split(',').map((role) => role.trim());
  return readKeystoneRoles(roles, '--keystone-roles');
}

function readKeystoneFlag(
  { keystoneRoles }: Flags,
  flag: string,
  value: string | undefined,
  read: (value: string, flag: string) => string,
): string | undefined {
  if (value === undefined) return undefined;
  if (keystoneRoles !== undefined) return read(value, flag);
  throw new CttmError('invalid', `${flag} needs --keystone-roles, which turns Keystone's tokens on.`);
}

/** Refuses a bad flag or variable before anything is opened. */
export function readSettings(flags: Flags, json: boolean): Settings {
  return {
    ...flags,
    json,
    port: readPort(flags.port),
    onDemand: readOnDemand(flags),
    host: readHost(flags.host),
    baseUrl: optional(flags.baseUrl, (url) => readBaseUrl(url, '--base-url')),
    trustProxy: optional(flags.trustProxy, readTrustProxy),
    keystoneRoles: optional(flags.keystoneRoles, readRoles),
    keystoneServiceTenant: readKeystoneFlag(
      flags,
      '--keystone-service-tenant',
      flags.keystoneServiceTenant,
      readTenantName,
    ),
    keystoneRegion: readKeystoneFlag(flags, '--keystone-region', flags.keystoneRegion, readRegion),
    operatorKey: readOperatorKey(flags),
  };
}
