import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { reloadAll, useLoad, useSettled } from '../../api/hooks';
import { get } from '../../api/http';
import type { Attribute, Diagnostics, SignInFailure } from '../../api/sso';
import { capitalised, timeInWords } from '../../format';
import { useTenant } from '../../shell/tenant';
import { TextField } from '../../ui/fields';
import { Name, Names } from '../../ui/Name';
import { Badge, Card, Failure, Notice } from '../../ui/parts';
import { UnbindButton } from './UnbindButton';

export function Attributes({ attributes }: { attributes: Attribute[] }): VNode {
  if (attributes.length === 0) return <p class="soft">The provider sent no attributes.</p>;
  return (
    <dl class="facts attributes">
      {attributes.map(({ name, values, count }) => [
        <dt>{name}</dt>,
        <dd>
          {values.map((value) => (
            <code class="was">{value}</code>
          ))}
          {count > values.length && <small>and {count - values.length} more</small>}
        </dd>,
      ])}
    </dl>
  );
}

function LastSignIn({ at, user, roles, warnings, attributes }: NonNullable<Diagnostics['lastSignIn']>): VNode {
  return (
    <>
      <div class="sentence">
        <Name name={user} linked /> signed in on {timeInWords(at)}. The rules gave{' '}
        {roles.length > 0 ? <Names names={roles} /> : 'no role'}.
      </div>
      {warnings.map((warning) => (
        <Notice tone="warn">{warning}</Notice>
      ))}
      <Attributes attributes={attributes} />
    </>
  );
}

function Failures({ latest }: { latest: SignInFailure[] }): VNode {
  const { name } = useTenant();
  const [text, setText] = useState('');
  const reference = useSettled(text.replace(/[^\w-]/g, ''));
  const { data, error } = useLoad(
    async () => (reference ? [await get('getSsoFailure', { tenant: name, reference })] : undefined),
    [reference],
  );
  return (
    <Card title="Failed sign-ins" lead="Somebody who cannot sign in is shown a reference. The cause is here.">
      <TextField label="Look up a reference" value={text} onChange={setText} />
      {error && <Notice tone="plain">{error.message}</Notice>}
      {!reference && latest.length === 0 && <p class="soft">None lately.</p>}
      <ul class="rows">
        {(reference ? data : latest)?.map(({ reference, at, cause, message, user, nameId, attributes }) => (
          <li key={reference}>
            <div class="stack tight">
              <p>
                <Badge tone="bad">{capitalised(cause.replaceAll('_', ' '))}</Badge>{' '}
                <small>
                  <code>{reference}</code> · {timeInWords(at)} {nameId && <bdi>· {nameId}</bdi>}
                </small>
              </p>
              <p>{message}</p>
              {attributes && (
                <details class="more">
                  <summary>What the provider sent</summary>
                  <Attributes attributes={attributes} />
                </details>
              )}
            </div>
            {user && cause !== 'suspended' && <UnbindButton user={user} isDeleted={cause === 'deprovisioned'} />}
          </li>
        ))}
      </ul>
    </Card>
  );
}

function Overages({ overages }: Required<Pick<Diagnostics, 'overages'>>): VNode {
  return (
    <Card
      title="Groups left out"
      lead="These people have too many groups for Entra ID to send, so no rule on groups matches them. Send only the groups assigned to the application, or use app roles."
    >
      <ul class="rows">
        {overages.map(({ user, at }) => (
          <li key={user}>
            <div class="sentence">
              <Name name={user} linked /> <small>· {timeInWords(at)}</small>
            </div>
          </li>
        ))}
      </ul>
    </Card>
  );
}

export function DiagnosticsCards(): VNode {
  const { name } = useTenant();
  const { data, error } = useLoad(() => get('getSsoDiagnostics', { tenant: name }), []);
  if (!data) return <Failure error={error} />;
  const refresh = (
    <button type="button" onClick={reloadAll}>
      Refresh
    </button>
  );
  return (
    <>
      <Card
        title="Last sign-in"
        lead="What your provider sent. Write your rules against these attributes."
        actions={refresh}
      >
        {data.lastSignIn ? <LastSignIn {...data.lastSignIn} /> : <p class="none">Nobody has signed in lately.</p>}
      </Card>
      {data.overages && <Overages overages={data.overages} />}
      <Failures latest={data.failures} />
    </>
  );
}
