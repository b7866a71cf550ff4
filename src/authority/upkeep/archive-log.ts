import { type FileHandle, open, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { CttmError } from '../../base/errors';
import { readFlag, readOptions, readText } from '../../base/values';
import type { Work } from '../../base/work';
import { EMPTY_LOG, type Entry, type Position } from '../../policy/facts/entries';
import { type Effect, idOf, PLATFORM } from '../../policy/facts/facts';
import { requireUpgraded } from '../../policy/facts/format';
import { type Archive, isSnapshot, SNAPSHOT } from '../../stores/archive';
import type { Store } from '../../stores/store';
import type { Engine } from '../../engine/engine';
import { everywhere } from './everywhere';
import { Pacer } from '../../engine/work/pacer';
import { fromStore } from '../../engine/unavailable';
import { findCut, type HeldBackBy, readBefore, type UpkeepOptions } from './cut-off';

export interface ArchiveOptions extends UpkeepOptions {
  /** Where the entries go, as lines of JSON. It must not exist yet. */
  file: string;
}

export interface LogArchived {
  /** How many entries went to the file, or in a dry run would. With none, no file is made. */
  entries: number;
  /** The log in the store now starts after this revision. */
  archivedThrough: number;
  /** Set if entries that are old enough stay behind a newer one, as when a writer's clock was wrong. */
  heldBackBy?: HeldBackBy;
}

/** A line holds no more, since a whole entry may be too long for a string. */
const EFFECTS_IN_LINE = 1_000;

const overtaken = (): CttmError =>
  new CttmError('conflict', 'The log was archived or restored by someone else meanwhile. Nothing was removed.');

async function* entriesThrough(store: Store, last: Position): AsyncIterable<Entry> {
  for (let position = EMPTY_LOG; position.id !== last.id;) {
    const read = await fromStore(() => store.readAfter(position));
    if (read === 'diverged' || read.entries.length === 0) throw overtaken();
    for (const entry of read.entries) {
      if (entry.revision > last.revision) throw overtaken();
      yield entry;
      if ((position = entry).id === last.id) break;
    }
  }
}

function* replay(effects: readonly Effect[], facts: Map<string, Effect>): Work<void> {
  for (const { before, after } of effects) {
    if (before) facts.delete(idOf(before));
    if (after) facts.set(idOf(after), { after });
    yield;
  }
}

function fileFailure(cause: unknown): never {
  const message = `The archive cannot be written, so nothing was removed: ${(cause as Error).message}`;
  throw new CttmError((cause as NodeJS.ErrnoException).code === 'EEXIST' ? 'conflict' : 'invalid', message, { cause });
}

async function write(file: FileHandle, { effects, ...entry }: Entry): Promise<void> {
  for (let from = 0; from === 0 || from < effects.length; from += EFFECTS_IN_LINE) {
    const line = JSON.stringify({ ...entry, effects: effects.slice(from, from + EFFECTS_IN_LINE) });
    await file.appendFile(`${line}\n`).catch(fileFailure);
  }
}

/** Some systems cannot sync a folder, and need not. */
async function syncFolderOf(path: string): Promise<void> {
  const folder = await open(dirname(path)).catch(() => undefined);
  await folder?.sync().catch(() => undefined);
  await folder?.close();
}

/** Writes the entries durably, and gives the effects that make the facts as they were after the last. */
async function copyOut(store: Store, last: Position, path: string): Promise<Effect[]> {
  const file = await open(path, 'wx', 0o600).catch(fileFailure);
  const [facts, pacer] = [new Map<string, Effect>(), new Pacer()];
  try {
    for await (const entry of entriesThrough(store, last)) {
      await pacer.run(replay(entry.effects, facts));
      if (!isSnapshot(entry)) await write(file, entry);
    }
    await file.sync().catch(fileFailure);
  } catch (error) {
    await file.close().finally(() => rm(path));
    throw error;
  }
  await file.close().then(() => syncFolderOf(path));
  return [...facts.values()];
}

function archiveOf({ store }: Engine): Archive {
  if (store.archive) return store.archive;
  throw new CttmError('invalid', 'A store in memory has no log to archive: it ends with the process.');
}

export async function archiveLog(engine: Engine, options: unknown): Promise<LogArchived> {
  const given = readOptions(options, ['before', 'file', 'dryRun'], 'archiveLog');
  const [before, dryRun] = [readBefore(engine, given.before), readFlag(given.dryRun, 'dryRun')];
  const [path, archive] = [readText(given.file ?? null, 'file', 4_096) as string, archiveOf(engine)];
  await engine.refresh();
  requireUpgraded(engine.view, 'a snapshot in place of the start of its log');

  const earlier = await fromStore(() => archive.edge());
  const { last, heldBackBy } = await fromStore(() => findCut(archive.cutPoints(), before, engine.settings.now()));
  const [from, archivedThrough] = [earlier?.revision ?? 0, (last ?? earlier)?.revision ?? 0];
  if (last && !dryRun) {
    // So that no healthy process is left behind the edge, and has to load everything again.
    await everywhere(engine, last.revision, {});
    const effects = await copyOut(engine.store, last, path);
    const at = Math.max(before, earlier?.at ?? before);
    const snapshot = { ...last, previous: EMPTY_LOG.id, at, action: SNAPSHOT, tenants: [PLATFORM], effects };
    if (!(await fromStore(() => archive.cut(snapshot, earlier)))) throw overtaken();
  }
  if (!dryRun) await fromStore(() => archive.sweep());
  return { entries: archivedThrough - from, archivedThrough, ...(heldBackBy && { heldBackBy }) };
}
