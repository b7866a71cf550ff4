import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { mongo } from 'mongoose';
import { withDatabase } from './mongo';
import { mongod } from './mongod';
import { ServerProcess } from './process';

const NAME = 'cttm';
const SETTLING_MS = 90_000;

async function until(what: string, isDone: () => Promise<unknown>): Promise<void> {
  for (const deadline = performance.now() + SETTLING_MS; !(await isDone().catch(() => false)); await sleep(100)) {
    if (performance.now() > deadline) throw new Error(`The replica set never came to have ${what}.`);
  }
}

export class Member extends ServerProcess {
  constructor() {
    super(() => mongod('--replSet', NAME, '--oplogSize', '200', '--setParameter', 'enableTestCommands=1'));
  }

  get host(): string {
    return `127.0.0.1:${this.port}`;
  }

  /** Reaches this member alone, whatever its state. */
  urlOf(database: string): string {
    return `mongodb://${this.host}/${database}?directConnection=true`;
  }

  admin(command: mongo.Document): Promise<mongo.Document> {
    return withDatabase(this.urlOf('admin'), (db) => db.command(command));
  }
}

/** Three mongods of our own on loopback. */
export class ReplicaSet {
  readonly members = [new Member(), new Member(), new Member()] as const;
  private isInitiated = false;

  /** Starts the members that are not running, and makes the first one the primary. */
  async start(): Promise<void> {
    const { members } = this;
    await Promise.all(members.map((member) => member.start()));
    if (!this.isInitiated) {
      const config = { _id: NAME, members: members.map(({ host }, _id) => ({ _id, host })) };
      await members[0].admin({ replSetInitiate: { ...config, settings: { heartbeatIntervalMillis: 500 } } });
      this.isInitiated = true;
    }
    await this.elect(members[0]);
    for (const member of members.slice(1))
      await until('two secondaries', async () => (await member.admin({ hello: 1 })).secondary);
  }

  /** The URL of a database that nothing has used. */
  freshUrl(): string {
    const hosts = this.members.map(({ host }) => host).join();
    return `mongodb://${hosts}/cttm_test_${randomUUID().slice(0, 8)}?replicaSet=${NAME}`;
  }

  /** Makes one of these the primary at once, where the set would wait ten seconds to miss the last. */
  elect(...candidates: Member[]): Promise<void> {
    let tries = 0;
    return until('the primary that was asked for', async () => {
      const states = await Promise.all(candidates.map((member) => member.admin({ hello: 1 })));
      // One that has won is not writable until it has caught up.
      const winner = states.find(({ primary, me }) => primary !== undefined && primary === me);
      if (!winner) await candidates[tries++ % candidates.length]!.admin({ replSetStepUp: 1 });
      return winner?.isWritablePrimary;
    });
  }

  /** Makes the first member step down, and waits for another to take over. */
  async stepDown(): Promise<void> {
    await this.members[0].admin({ replSetStepDown: 11, secondaryCatchUpPeriodSecs: 10 });
    await until(
      'a new primary',
      async () => ![undefined, this.members[0].host].includes((await this.members[0].admin({ hello: 1 })).primary),
    );
    await this.members[0].admin({ replSetFreeze: 0 });
  }

  async remove(): Promise<void> {
    await Promise.all(this.members.map((member) => member.remove()));
  }
}
