// Times cttm on MongoDB and Redis, on servers that it starts itself (or MONGODB_URL).
// npx tsx bench/mongo.ts [--users 10000] [--rounds 100] [--seconds 5] [--grants 200000]
import { execFileSync, fork } from 'node:child_process';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import type { AuthorityOptions } from 'cttm';
import type { Commands } from './mongo-worker';
import { isSettled, MongoServer, withDatabase } from './servers/mongo';
import { RedisServer } from './servers/redis';
import { seeded, USERS } from './workload';

type Ask = <C extends keyof Commands>(command: C, ...args: Parameters<Commands[C]>) => ReturnType<Commands[C]>;

const DEFAULTS = { users: 10_000, rounds: 100, seconds: 5, grants: 200_000 };
const SETTLING_MS = 3_600_000;

function readFlags(): typeof DEFAULTS {
  const options = Object.fromEntries(Object.keys(DEFAULTS).map((name) => [name, { type: 'string' as const }]));
  const given = Object.entries(parseArgs({ options }).values).map(([name, text]) => {
    if (!/^[1-9]\d*$/.test(String(text))) throw new Error(`--${name} must be a whole number above 0.`);
    return [name, Number(text)];
  });
  return { ...DEFAULTS, ...Object.fromEntries(given) };
}

/** Runs a task with a process of its own, which takes one command at a time. */
async function withProcess<T>(task: (ask: Ask) => Promise<T>): Promise<T> {
  const child = fork(join(__dirname, 'mongo-worker.ts'), { execArgv: ['--import', 'tsx'] });
  const ended = new Promise<never>((_, reject) => child.on('exit', () => reject(new Error('A process has ended.'))));
  ended.catch(() => undefined);
  const ask = (command: string, ...args: unknown[]): Promise<unknown> => {
    child.send({ command, args });
    const answered = new Promise((resolve) =>
      child.once('message', ({ result }: { result: unknown }) => resolve(result)),
    );
    return Promise.race([answered, ended]);
  };
  return task(ask as Ask).finally(() => child.kill());
}

function percentiles(times: number[]): string {
  const sorted = times.toSorted((a, b) => a - b);
  return [50, 95].map((p) => `p${p} ${sorted[Math.ceil((sorted.length * p) / 100) - 1]?.toFixed(1)} ms`).join(', ');
}

function timeRevocations(options: AuthorityOptions, rounds: number): Promise<string> {
  return withProcess((writer) =>
    withProcess(async (follower) => {
      await Promise.all([writer('open', options), follower('open', options)]);
      await writer('seed');
      const random = seeded(1);
      const [fromCall, fromAcknowledgement] = [[], []] as [number[], number[]];
      for (let round = 0; round < rounds; round++) {
        if (!(await follower('allows', await writer('grant')))) throw new Error('The grant did not arrive.');
        const denial = follower('firstDenial');
        // At any point between two polls.
        await sleep(10 + random(500));
        const [{ calledAt, acknowledgedAt }, deniedAt] = await Promise.all([writer('revoke'), denial]);
        fromCall.push(deniedAt - calledAt);
        fromAcknowledgement.push(Math.max(0, deniedAt - acknowledgedAt));
      }
      return `${percentiles(fromAcknowledgement)} from the acknowledgement; ${percentiles(fromCall)} from the call`;
    }),
  );
}

function timeChanges(store: string, callers: number, seconds: number): Promise<string> {
  return withProcess(async (ask) => {
    await ask('open', { store });
    await ask('seed');
    return `${Math.round(await ask('changeRate', callers, seconds * 1000))} a second`;
  });
}

function timeDeletion(store: string, grants: number): Promise<string> {
  return withProcess(async (ask) => {
    await ask('open', { store });
    const { ms, stallMs } = await ask('deleteLargeTenant', grants);
    return `${(ms / 1000).toFixed(1)} s, longest stall of the event loop ${stallMs.toFixed(0)} ms`;
  });
}

async function timeOpening(store: string, tenants: number): Promise<string> {
  await withProcess(async (ask) => {
    await ask('open', { store });
    await ask('populate', tenants);
    for (const deadline = performance.now() + SETTLING_MS; !(await isSettled(store)); await sleep(1_000)) {
      if (performance.now() > deadline)
        throw new Error('The collections have not caught up in an hour. Try fewer --users.');
    }
    await ask('close');
  });
  const { ms, cpuMs, rssMb } = await withProcess((ask) => ask('open', { store }));
  return `${(ms / 1000).toFixed(1)} s (${(cpuMs / 1000).toFixed(1)} s of its own CPU), ${rssMb.toFixed(0)} MB resident`;
}

async function main(): Promise<void> {
  const { users, rounds, seconds, grants } = readFlags();
  const tenants = Math.max(4, Math.round(users / USERS));
  execFileSync('npm', ['run', '--silent', 'prebench'], { cwd: join(__dirname, '..'), stdio: 'inherit' });
  const [mongo, redis] = [new MongoServer(), new RedisServer()];
  const show = async (what: string, figure: Promise<string>): Promise<void> => console.log(`${what}: ${await figure}`);
  try {
    await Promise.all([mongo.start(), redis.start()]);
    const { version } = await withDatabase(mongo.freshUrl(), (db) => db.command({ buildInfo: 1 }));
    console.log(`On MongoDB ${version}; ${cpus().length} × ${cpus()[0]?.model}; Node.js ${process.version}`);
    await show('Revocation, with Redis', timeRevocations({ store: mongo.freshUrl(), redis: redis.url }, rounds));
    await show('Revocation, without Redis', timeRevocations({ store: mongo.freshUrl() }, rounds));
    for (const callers of [1, 200])
      await show(`Changes, ${callers} at once`, timeChanges(mongo.freshUrl(), callers, seconds));
    await show(`Deleting a tenant with ${grants} grants`, timeDeletion(mongo.freshUrl(), grants));
    await show(`Opening ${tenants * USERS} users`, timeOpening(mongo.freshUrl(), tenants));
  } finally {
    await Promise.all([mongo.remove(), redis.remove()]);
  }
}

void main();
