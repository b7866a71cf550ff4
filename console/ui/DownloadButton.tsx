import type { VNode } from 'preact';
import { useAction } from '../api/hooks';
import { getFile } from '../api/http';
import { useTenant } from '../shell/tenant';
import { Failure } from './parts';
import { saveFile } from './saveFile';

/** Saves the whole of one of the tenant's lists, as far as `filter` lets through. */
export function DownloadButton({ list, filter }: { list: 'review' | 'audit'; filter: object }): VNode {
  const { name } = useTenant();
  const { run, isBusy, error } = useAction();
  async function download(): Promise<void> {
    const file = await getFile(list === 'audit' ? 'listAudit' : 'listReview', {
      tenant: name,
      ...filter,
      format: 'csv',
    });
    saveFile(`${name}-${list}-${new Date().toISOString().slice(0, 10)}.csv`, file);
  }
  return (
    <>
      <button type="button" aria-disabled={isBusy} onClick={() => run(download)}>
        Download CSV
      </button>
      <Failure error={error} />
    </>
  );
}
