import type { VNode } from 'preact';
import { get } from '../../api/http';
import type { AuditEntry } from '../../api/types';
import { Effects } from '../../changes/Effects';
import { timeInWords } from '../../format';
import { useKept } from '../../route';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { DownloadButton } from '../../ui/DownloadButton';
import { PagedList } from '../../ui/PagedList';
import { Empty, Page } from '../../ui/parts';
import { type Filter, Filters } from './Filters';
import { UndoDialog } from './UndoDialog';

function whoActed({ actor, action }: AuditEntry): string {
  if (typeof actor === 'object') return `An admin of ${actor.tenant}`;
  if (action.startsWith('scim')) return 'Your provider, by SCIM';
  return actor ?? (action === 'signIn' ? 'A sign-in' : 'The operator, or an app');
}

function Entry({ entry }: { entry: AuditEntry }): VNode {
  const { at, tenant, action, actor, keyId, effects, otherEffects } = entry;
  const { name } = useTenant();
  // A partner's change is the partner's to take back.
  const mayUndo = (tenant ?? name) === name && !['createTenant', 'defineCatalog'].includes(action);
  const how = [
    typeof actor !== 'object' && tenant !== name && tenant && `for ${tenant}`,
    actor && action === 'signIn' && 'at sign-in',
    action === 'acceptInvitation' && 'by accepting an invitation',
    keyId && `with the key ${keyId}`,
  ];
  return (
    <li>
      <header>
        <b>
          <bdi>{whoActed(entry)}</bdi>
        </b>
        <small>{how.filter(Boolean).join(', ')}</small>
        <small>
          <time dateTime={at}>{timeInWords(at)}</time>
        </small>
      </header>
      <Effects effects={effects} others={otherEffects} isPast />
      {mayUndo && (
        <ChangeButton look="quiet" opens={<UndoDialog entry={entry} />} label={`Undo change ${entry.revision}`}>
          Undo
        </ChangeButton>
      )}
    </li>
  );
}

export function AuditPage(): VNode {
  const { name } = useTenant();
  const [filter, setFilter] = useKept<Filter>('filter', {});
  return (
    <Page
      title="Audit trail"
      lead={`Every change that touched ${name}, newest first, with all that followed from it.`}
      actions={<DownloadButton list="audit" filter={filter} />}
    >
      <div class="card">
        <Filters value={filter} onChange={setFilter} />
        <PagedList<AuditEntry>
          noun="changes"
          search="always"
          inputs={[filter]}
          load={(page) => get('listAudit', { tenant: name, ...filter, ...page })}
          empty={<Empty icon="audit">No change matches.</Empty>}
        >
          {(entries) => (
            <ol class="trail">
              {entries.map((entry) => (
                <Entry key={entry.revision} entry={entry} />
              ))}
            </ol>
          )}
        </PagedList>
      </div>
    </Page>
  );
}
