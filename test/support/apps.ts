import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import type { AuthorityOptions } from 'cttm';
import { create } from './changes';
import { eventually, ROOT } from './scratch';

const running = new Set<App>();
afterEach(() => Promise.all([...running].map((app) => app.kill())));

/** A real process with an authority of its own. It is killed when the test ends. */
export class App {
  /** The batches of `writeBatches` that it has been told are durable. */
  readonly acknowledged: string[] = [];
  private readonly child: ChildProcess;
  private readonly waiting = new Map();
  private asked = 0;

  /** `root` holds the built package that it runs. */
  constructor(root = ROOT) {
    this.child = fork(join(__dirname, 'worker.cjs'), [root], { execArgv: [] });
    running.add(this);
    this.child.on('message', ({ id, result, error, acknowledged }: Record<string, never>) => {
      if (acknowledged) this.acknowledged.push(acknowledged);
      else if (error) this.waiting.get(id).reject(Object.assign(new Error(), error));
      else this.waiting.get(id).resolve(result);
    });
    this.child.on('exit', (code, signal) => {
      running.delete(this);
      for (const { reject } of this.waiting.values()) reject(new Error(`The process ended with ${signal ?? code}.`));
    });
  }

  ask(command: string, ...args: unknown[]) {
    // eslint-disable-next-line @typescript-eslint/no-explicit-any
    return new Promise<any>((resolve, reject) => {
      this.waiting.set(++this.asked, { resolve, reject });
      this.child.send({ id: this.asked, command, args });
    });
  }

  as(tenant: string, method: string, ...args: unknown[]) {
    return this.ask('as', tenant, method, ...args);
  }

  check(user: string, permission: string, options = {}) {
    return this.ask('call', 'check', user, permission, options);
  }

  pause() {
    this.child.kill('SIGSTOP');
  }

  resume() {
    this.child.kill('SIGCONT');
  }

  async kill() {
    if (running.has(this) && this.child.kill('SIGKILL')) await once(this.child, 'close');
  }
}

export async function startApp(options: AuthorityOptions, root?: string) {
  const app = new App(root);
  await app.ask('open', options);
  return app;
}

/** AVIS trusts UTSA, whose student Bob is one grant (`SHARE`) away from AVIS's discount. */
export async function seed(app: App) {
  for (const tenant of ['AVIS', 'UTSA']) await app.ask('call', 'createTenant', tenant);
  await app.as('AVIS', 'apply', [
    ...create('customer#AVIS', 'discount%AVIS'),
    { op: 'grant', what: 'discount%AVIS', to: 'customer#AVIS' },
    { op: 'trust', trustee: 'UTSA', type: 'gamma' },
  ]);
  await app.as('UTSA', 'apply', [
    ...create('bob@UTSA', 'student#UTSA'),
    { op: 'grant', what: 'student#UTSA', to: 'bob@UTSA' },
  ]);
}

export const SHARE = ['UTSA', 'grant', 'customer#AVIS', { to: 'student#UTSA' }] as const;
export const UNSHARE = ['UTSA', 'revoke', 'customer#AVIS', { from: 'student#UTSA' }] as const;
export const DISCOUNT = ['bob@UTSA', 'discount%AVIS'] as const;

/** Asserts that the survivors come to hold what a newly started process holds, and gives those facts. */
export async function agreedFacts(options: AuthorityOptions, survivors: App[]) {
  const newcomer = await startApp(options);
  const { facts } = await eventually(async () => {
    const policy = await newcomer.ask('policy');
    for (const survivor of survivors) expect(await survivor.ask('policy')).toEqual(policy);
    return policy;
  });
  await newcomer.kill();
  return facts.map((fact: string) => JSON.parse(fact));
}

export const SHARED = expect.objectContaining({ kind: 'grant', what: 'customer#AVIS', to: 'student#UTSA' });
export const named = (name: string) => expect.objectContaining({ name });
