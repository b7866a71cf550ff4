import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { SamlConfig } from '@node-saml/node-saml';
import { CttmError } from '../../base/errors';
import { SSO_LIMITS } from '../limits';

// Checking a signature takes time that grows faster than the document, and anyone can post one. So a
// response that is large, or encrypted and thus of unknown shape, is verified off the event loop.

const MOST_WAITING = 200;
const IDLE_MS = 60_000;

const PROGRAM = `
const { parentPort, workerData } = require('node:worker_threads');
const { SAML } = require(workerData);
parentPort.on('message', ({ config, SAMLResponse }) =>
  new SAML(config).validatePostResponseAsync({ SAMLResponse })
    .then(({ profile }) => ({ assertionXml: profile.getAssertionXml(), inResponseTo: profile.inResponseTo }))
    .catch((error) => ({ error: String(error.message) }))
    .then((result) => parentPort.postMessage(result)));`;

/** What the library has found to be signed. */
export interface Signed {
  assertionXml: string;
  inResponseTo?: unknown;
}

interface Job {
  config: SamlConfig;
  SAMLResponse: string;
  resolve(signed: Signed): void;
  reject(error: Error): void;
}

const waiting: Job[] = [];
let worker: Worker | undefined;
let isBusy = false;
let idleTimer: NodeJS.Timeout | undefined;

function stopWorker(): void {
  void worker?.terminate();
  worker = undefined;
}

async function run({ config, SAMLResponse, resolve, reject }: Job): Promise<void> {
  const signal = AbortSignal.timeout(SSO_LIMITS.verifyMs);
  try {
    const workerData = require.resolve('@node-saml/node-saml');
    worker ??= new Worker(PROGRAM, { eval: true, execArgv: [], workerData }).on('error', stopWorker);
    worker.postMessage({ config, SAMLResponse });
    const [result] = (await once(worker, 'message', { signal })) as [Signed | { error: string }];
    worker.unref();
    if ('error' in result) reject(new Error(result.error));
    else resolve(result);
  } catch (cause) {
    stopWorker();
    reject(new CttmError('unavailable', 'The response could not be verified in time.', { cause }));
  }
}

async function drain(): Promise<void> {
  isBusy = true;
  clearTimeout(idleTimer);
  for (let job = waiting.shift(); job; job = waiting.shift()) await run(job);
  idleTimer = setTimeout(stopWorker, IDLE_MS).unref();
  isBusy = false;
}

/** The shortest goes first, so that a flood of long ones holds up only itself. */
export function verifyInThread(config: SamlConfig, SAMLResponse: string): Promise<Signed> {
  return new Promise((resolve, reject) => {
    waiting.push({ config, SAMLResponse, resolve, reject });
    waiting.sort((a, b) => a.SAMLResponse.length - b.SAMLResponse.length);
    waiting.splice(MOST_WAITING)[0]?.reject(new CttmError('unavailable', 'Too many responses wait to be verified.'));
    if (!isBusy) void drain();
  });
}
