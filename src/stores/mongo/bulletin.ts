import { randomUUID } from 'node:crypto';
import type { mongo } from 'mongoose';
import type { BulletinDocument } from '../../../models/bulletin';
import type { Bulletin, Notice } from '../bulletin';
import { type Crowd, crowdsAmong, standInFor } from '../crowds';
import { hashOfKey } from '../record-keys';
import type { Abortable } from './abortable';
import { type Database, isDuplicateKey } from './database';
import { BULK_MS } from './deadline';
import { throwFailure } from './failures';

// A notice is written with a serial above every real one, then the head's rises, and then the notice
// gets that. So whoever has seen the head finds the notice, wherever its writer is stopped.

const UNNUMBERED = Number.MAX_SAFE_INTEGER;
const HEAD = { _id: 'head' };
const SLICE = 1_000;
/** A read that is under way may have passed what supersedes a notice, and must still find the notice. */
const SUPERSEDED_LASTS_MS = 120_000;
/** A primary that is cut off steps down after the election time-out, which by default is this. */
const STEP_DOWN_MS = 10_000;
const UNAUTHORIZED = 13;

/** As `isInCrowd`, on the server, of an item of `$objectToArray`. */
const inCrowd = ({ from, to, maxStalenessMs }: Crowd): mongo.Document => ({
  $and: [
    { $lte: ['$$this.v.answered', to] },
    { $gte: ['$$this.v.answered', from] },
    { $eq: ['$$this.v.maxStalenessMs', maxStalenessMs] },
  ],
});

export function mongoBulletin(database: Database): Bulletin {
  /** Of two upserts at the same moment, one may meet the other's new document. */
  function send<T>(operation: (bulletin: Abortable<BulletinDocument>) => Promise<T>): Promise<T> {
    return database.call('bulletin', operation).catch((error: unknown) => {
      if (isDuplicateKey(error)) return database.call('bulletin', operation);
      throw error;
    });
  }

  async function readHead(projection?: mongo.Document): Promise<Partial<BulletinDocument>> {
    await database.requirePrimary();
    return (await send((bulletin) => bulletin.findOne(HEAD, { projection }))) ?? {};
  }

  /** As `numberAfter`, on the server. */
  async function raise(field: 'latest' | 'called'): Promise<number> {
    const update = [{ $set: { [field]: { $max: [{ $add: [`$${field}`, 1] }, Date.now()] } } }];
    const options = { upsert: true, returnDocument: 'after', projection: { [field]: 1 } } as const;
    return (await send((bulletin) => bulletin.findOneAndUpdate(HEAD, update, options)))?.[field] as number;
  }

  async function updateAll(keys: string[], $set: Partial<BulletinDocument>): Promise<void> {
    for (let from = 0; from < keys.length; from += SLICE) {
      const filter = { _id: { $in: keys.slice(from, from + SLICE).map(hashOfKey) } };
      await send((bulletin) => bulletin.bulkWrite([{ updateMany: { filter, update: { $set } } }]));
    }
  }

  async function post(notices: Notice[], superseded: string[]): Promise<void> {
    const writes = notices.map(({ key, text, ttlMs }) => {
      const replacement = { serial: UNNUMBERED, text, expiresAt: new Date(Date.now() + ttlMs) };
      return { replaceOne: { filter: { _id: hashOfKey(key) }, replacement, upsert: true } };
    });
    await send((bulletin) => bulletin.bulkWrite(writes));
    const keys = notices.map(({ key }) => key);
    await updateAll(keys, { serial: await raise('latest') });
    await updateAll(superseded, { expiresAt: new Date(Date.now() + SUPERSEDED_LASTS_MS) });
  }

  async function noticesAfter(serial: number, take: (text: string) => void): Promise<void> {
    // Downwards, which is the way that a notice moves when it gets its number.
    const options = { sort: { serial: -1 }, projection: { _id: 0, text: 1 }, batchSize: 10_000 } as const;
    for await (const found of database.scan('bulletin', { serial: { $gt: serial } }, options)) {
      for (const { text } of found) take(text as string);
    }
  }

  /** The roster may have filled its document, so these calls get longer than others. */
  async function shorten(): Promise<void> {
    const head = await database.call('bulletin', (bulletin) => bulletin.findOne(HEAD), BULK_MS);
    const crowds = crowdsAmong(Object.values(head?.members ?? {}));
    if (crowds.length === 0) return;
    const others = {
      $filter: { input: { $objectToArray: '$members' }, cond: { $not: [{ $or: crowds.map(inCrowd) }] } },
    };
    const standIns = crowds.map((crowd) => ({ k: randomUUID(), v: standInFor(crowd) }));
    const update = [{ $set: { members: { $arrayToObject: { $concatArrays: [others, standIns] } } } }];
    await database.call('bulletin', (bulletin) => bulletin.updateOne(HEAD, update), BULK_MS);
  }

  return {
    async head(process) {
      const projection = { epoch: 1, latest: 1, called: 1, [`members.${process}`]: 1 };
      const { epoch, latest = 0, called = 0, members } = await readHead(projection).catch(throwFailure);
      return { epoch, serial: latest, called, answered: members?.[process]?.answered };
    },
    noticesAfter: (serial, take) => noticesAfter(serial, take).catch(throwFailure),
    post: (notices, superseded) => post(notices, superseded).catch(throwFailure),
    call: () => raise('called').catch(throwFailure),
    answer(process, member) {
      const update = [{ $set: { epoch: { $ifNull: ['$epoch', randomUUID()] }, [`members.${process}`]: member } }];
      return send((bulletin) => bulletin.updateOne(HEAD, update, { upsert: true })).then(
        () => true,
        (error: { code?: unknown }) => (error.code === UNAUTHORIZED ? false : throwFailure(error)),
      );
    },
    async roster() {
      const { called = 0, members = {} } = await readHead().catch(throwFailure);
      return { called, members };
    },
    async strike(process, call) {
      const member = `members.${process}`;
      const unanswered = call === undefined ? {} : { called: { $gte: call }, [`${member}.answered`]: { $lt: call } };
      const update = { $unset: { [member]: '' } } as const;
      await send((bulletin) => bulletin.updateOne({ ...HEAD, ...unanswered }, update)).catch(throwFailure);
    },
    shorten: () => shorten().catch(throwFailure),
    readLagMs: () => database.isStandalone().then((isAlone) => (isAlone ? 0 : STEP_DOWN_MS), throwFailure),
  };
}
