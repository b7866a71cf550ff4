import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import type { Logger } from 'pino';
import type { Authority } from '../../authority/authority';
import { processOf } from '../../authority/command/process';
import { printNote } from '../output';
import type { Shared } from '../shared';
import { ssoFromVariables } from '../sso-variables';
import { using } from '../stores';
import { buildApp } from './app';
import { Listener } from './listener';
import { logEvents, openLog } from './log';
import { type Flags, readSettings, type Settings } from './settings';

const SIGNALS = ['SIGTERM', 'SIGINT'] as const;
const EVERY_ADDRESS: Record<string, string> = { '0.0.0.0': '127.0.0.1', '::': '::1' };

function urlOf(host: string, { address, port }: AddressInfo): string {
  const name = EVERY_ADDRESS[address] ?? host;
  return `http://${name.includes(':') ? `[${name}]` : name}:${port}`;
}

/** On standard error, apart from the log. */
function showKey(operatorKey: string, asJson: boolean): void {
  if (asJson) return printNote(JSON.stringify({ operatorKey }));
  printNote(`Operator key: ${operatorKey}`);
  printNote('Keep it safe: it may do anything, and is shown only this once. To replace it, add --new-operator-key.');
}

/** After the first signal, a second one ends the process at once. */
function stopSignal(): AbortSignal {
  const controller = new AbortController();
  function stop(): void {
    for (const signal of SIGNALS) process.off(signal, stop);
    controller.abort();
  }
  for (const signal of SIGNALS) process.on(signal, stop);
  return controller.signal;
}

async function run(settings: Settings, authority: Authority, log: Logger, stopping: AbortSignal): Promise<void> {
  const here = processOf(authority);
  logEvents(log, authority);
  // The port comes first, so that a start that fails does not make or replace a key.
  const listener = await Listener.bind(settings);
  try {
    const { address, port } = listener.address;
    const url = urlOf(settings.host, listener.address);
    const publicUrl = settings.baseUrl ?? url;
    const secret = await here.sessionSecret();
    const operatorKey = await here.operatorKey(settings, (key) => showKey(key, settings.json), stopping);
    listener.serve(buildApp(settings, { authority, log, publicUrl, operatorKey, sessionSecret: secret }));

    log.info({ url, address, port, console: `${publicUrl}/console/`, revision: here.revision() }, 'listening');
    if (!settings.baseUrl && address in EVERY_ADDRESS) {
      log.warn(`Sign-in works only at ${url} until --base-url says where browsers reach this service.`);
    }
    if (!stopping.aborted) await once(stopping, 'abort');
    log.info('stopping');
  } finally {
    const cutOff = await listener.close();
    if (cutOff > 0) log.warn({ requests: cutOff }, 'cut off');
  }
}

/** Runs the service until SIGTERM or SIGINT. */
export async function serve(flags: Flags, { json, ...where }: Shared): Promise<void> {
  const settings = readSettings(flags, json);
  const [log, stopping] = [openLog(settings), stopSignal()];
  await using({ ...where, onDemand: settings.onDemand, sso: ssoFromVariables() }, async (authority) => {
    if (!stopping.aborted) await run(settings, authority, log, stopping);
  });
  log.info('stopped');
}
