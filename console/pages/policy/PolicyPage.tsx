import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useAction } from '../../api/hooks';
import { getFile, request } from '../../api/http';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { CheckField, Field } from '../../ui/fields';
import { Card, Failure, Notice, Page } from '../../ui/parts';
import { saveFile } from '../../ui/saveFile';

const LARGEST_FILE = 8 * 2 ** 20;

function ApplyDialog(): VNode {
  const { name } = useTenant();
  const [file, setFile] = useState<{ name: string; content: Blob }>();
  const [prune, setPrune] = useState(false);

  /** A copy, so that what is applied is what was previewed, even if the file is saved again meanwhile. */
  async function read(input: HTMLInputElement): Promise<void> {
    const chosen = input.files?.[0];
    input.setCustomValidity(chosen ? 'The file is still being read.' : '');
    if (!chosen) return;
    const bytes = chosen.size > 0 && chosen.size <= LARGEST_FILE && (await chosen.arrayBuffer().catch(() => undefined));
    input.setCustomValidity(bytes ? '' : 'Choose a file that is not empty, of at most 8 MiB.');
    if (!bytes) return void input.reportValidity();
    const type = /\.json$/i.test(chosen.name) ? 'application/json' : 'application/yaml';
    setFile({ name: chosen.name, content: new Blob([bytes], { type }) });
  }

  return (
    <ChangeDialog
      title="Apply a policy file"
      confirm="Apply the file"
      done="The file is applied."
      summary={
        <>
          <bdi>{file?.name}</bdi> is applied whole or not at all. What it leaves out {prune ? 'is deleted' : 'stays'}.
        </>
      }
      changes={request('putPolicy', { tenant: name, prune, body: file?.content })}
      remarks={({ effects }) =>
        effects.some(({ before, after }) => (after ?? before)?.kind === 'sso') && (
          <Notice tone="warn">
            This changes the sign-in settings, which can lock you out. Under “Sign-in” you can test a change first.
          </Notice>
        )
      }
    >
      <Field label="File" hint="YAML or JSON, in the form that a download has.">
        {(control) => (
          <input
            {...control}
            type="file"
            accept=".yaml,.yml,.json"
            required
            onChange={(event) => read(event.currentTarget)}
          />
        )}
      </Field>
      <CheckField
        label="Also delete what the file leaves out"
        hint="To go back to a copy. The preview lists what would go."
        value={prune}
        onChange={setPrune}
      />
    </ChangeDialog>
  );
}

export function PolicyPage(): VNode {
  const { name } = useTenant();
  const { run, error, isBusy } = useAction();
  const download = (format: 'yaml' | 'json'): void =>
    run(async () => saveFile(`${name}-policy.${format}`, await getFile('getPolicy', { tenant: name, format })));
  return (
    <Page
      title="Policy file"
      lead={`One text file with ${name}'s users, roles, permissions, grants, trusts and settings.`}
    >
      <Card
        title="Keep a copy"
        lead="It holds no key or secret, and none of the grants that partners have made."
        actions={(['yaml', 'json'] as const).map((format) => (
          <button key={format} type="button" aria-disabled={isBusy} onClick={() => download(format)}>
            Download {format.toUpperCase()}
          </button>
        ))}
      >
        <Failure error={error} />
      </Card>
      <Card
        title="Change many things at once"
        lead="Edit a copy, or take an old one, and apply it. You see what it would do first."
        actions={
          <ChangeButton look="primary" opens={<ApplyDialog />}>
            Apply a file
          </ChangeButton>
        }
      />
    </Page>
  );
}
