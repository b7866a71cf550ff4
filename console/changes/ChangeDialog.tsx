import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { warningForAdmins } from '../api/advice';
import { sendEverywhere } from '../api/everywhere';
import { ApiError, type ApiRequest, send } from '../api/http';
import { useLoad } from '../api/hooks';
import { batchOf } from '../api/policy';
import type { Change, Preview } from '../api/types';
import { announce, finish } from '../shell/overlays';
import { useTenant } from '../shell/tenant';
import { Dialog } from '../ui/Dialog';
import { Empty, Failure, Notice } from '../ui/parts';
import type { Basis } from './basis';
import { PreviewView, Warnings } from './PreviewView';

export interface ChangeProps<P = Preview> {
  title: string;
  /** A batch, or a request to another route that takes `dryRun`. */
  changes: Change[] | ApiRequest;
  basis?: Basis;
  /** Said above the preview. */
  summary?: ComponentChildren;
  /** What else there is to say of a preview, or to offer. It stands between the warnings and the totals. */
  remarks?: (preview: P) => ComponentChildren;
  confirm: string;
  /** Said once it is done. */
  done: string;
  isDangerous?: boolean;
  /** Where to go afterwards, if this page will be gone. */
  leadsTo?: string;
  /** A form to fill in first. */
  children?: ComponentChildren;
}

async function previewOf<P>(operation: ApiRequest, basis: Basis | undefined): Promise<P> {
  const preview = (await send(operation, { query: { dryRun: true } })) as P;
  if (!basis || (await basis())) return preview;
  throw new Error('Somebody has changed this since the page was loaded. Reload the page, and try again.');
}

/** Healthy servers confirm sooner than this. */
const SLOW_MS = 1_500;

function reachInWords(isEverywhere: boolean | undefined, { totals }: Preview): string {
  if (isEverywhere === undefined) return '';
  if (!isEverywhere) return ' Not every server has confirmed it yet, so it may take a little longer to hold.';
  return totals.usersLosing > 0 ? ' Access has ended everywhere.' : ' It now holds everywhere.';
}

function takesAway(preview: Preview | undefined): boolean {
  const { usersLosing, usersLosingConditionally, deletedGrants } = preview?.totals ?? {};
  return Boolean(usersLosing || usersLosingConditionally || deletedGrants);
}

/** Shows what a change would do, and then does just that or nothing. */
export function ChangeDialog<P extends Preview = Preview>(props: ChangeProps<P>): VNode {
  const { title, changes, basis, summary, remarks, confirm, done, isDangerous, leadsTo, children } = props;
  const tenant = useTenant().name;
  const operation = Array.isArray(changes) ? batchOf(tenant, changes) : changes;
  const [isFilling, setFilling] = useState(children !== undefined);
  const [conflicts, setConflicts] = useState(0);
  const { data, error, isLoading } = useLoad(
    async () => (isFilling ? undefined : previewOf<P>(operation, basis)),
    [isFilling || operation, conflicts],
  );
  const preview = isLoading ? undefined : data;
  const changesNothing = preview?.totals.effects === 0;
  const isRemoval = isDangerous || takesAway(preview);
  const [isSlow, setSlow] = useState(false);
  const isOpen = useRef(true);
  useEffect(() => () => void (isOpen.current = false), []);

  async function make(shown: Preview): Promise<string> {
    if (!isRemoval) return send(operation, { ifRevision: shown.revision }).then(() => done);
    const timer = setTimeout(() => setSlow(true), SLOW_MS);
    try {
      return done + reachInWords(await sendEverywhere(operation, shown.revision), shown);
    } finally {
      clearTimeout(timer);
      setSlow(false);
    }
  }

  async function submit(): Promise<void> {
    if (!preview) return setFilling(false);
    try {
      const outcome = await make(preview);
      // Another dialog may be open by now.
      if (!isOpen.current) return announce(outcome);
      if (leadsTo) location.hash = leadsTo;
      finish(outcome);
    } catch (refusal) {
      if (!(refusal instanceof ApiError && refusal.status === 412)) throw refusal;
      setConflicts(conflicts + 1);
    }
  }

  return (
    <Dialog
      title={title}
      submit={isFilling ? 'Preview' : changesNothing ? undefined : confirm}
      onSubmit={submit}
      isWaiting={!isFilling && (!preview || changesNothing)}
      isDangerous={!isFilling && isRemoval}
      onBack={
        children !== undefined && !isFilling
          ? () => {
              setFilling(true);
              setConflicts(0);
            }
          : undefined
      }
    >
      <div class="fields" hidden={!isFilling}>
        {children}
      </div>
      <div class="stack" hidden={isFilling} aria-live="polite">
        {summary && !isFilling && <div class="sentence summary">{summary}</div>}
        {isSlow && (
          <Notice tone="warn">
            Waiting for every server to confirm, which can take half a minute. Closing this does not undo the change.
          </Notice>
        )}
        {conflicts > 0 && (
          <Notice tone="warn">
            Something changed while you were reading, so nothing was done. This preview is new: read it, and confirm
            again.
          </Notice>
        )}
        {isLoading ? <Empty>Working out what would change…</Empty> : <Failure error={error} />}
        <Warnings warnings={preview?.warnings?.map(warningForAdmins)} />
        {preview && remarks?.(preview)}
        {preview && <PreviewView preview={preview} />}
      </div>
    </Dialog>
  );
}
