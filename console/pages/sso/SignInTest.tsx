import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { useAction, useLoad } from '../../api/hooks';
import { get, make } from '../../api/http';
import type { SsoTestResult } from '../../api/sso';
import { tenantOf } from '../../names';
import { useTenant } from '../../shell/tenant';
import { visitor } from '../../shell/visitor';
import { Name, Names } from '../../ui/Name';
import { Failure, Notice } from '../../ui/parts';
import { Attributes } from './Diagnostics';

const ASK_EVERY_MS = 1_000;

function Result({ state, message, user = '', roles = [], warnings, mayManage, attributes }: SsoTestResult): VNode {
  const me = visitor.use().me?.user;
  const isAnother = me !== undefined && tenantOf(me) === tenantOf(user) && me !== user;
  return (
    <>
      {state === 'failed' ? (
        <Notice tone="bad">The test failed, so saving this may lock you out. {message}</Notice>
      ) : (
        <Notice tone={mayManage && !isAnother ? 'good' : 'warn'}>
          <span class="sentence">
            The sign-in works, as <Name name={user} />
            {isAnother && ', which is not the user that you are now'}.{' '}
            {mayManage
              ? 'That user would be an admin.'
              : 'That user would not be an admin: if this was you, saving may lock you out.'}{' '}
            The rules would give {roles.length > 0 ? <Names names={roles} /> : 'no role'}.
          </span>
        </Notice>
      )}
      {warnings?.map((warning) => (
        <Notice tone="warn">{warning}</Notice>
      ))}
      {attributes && (
        <details class="more">
          <summary>What the provider sent</summary>
          <Attributes attributes={attributes} />
        </details>
      )}
    </>
  );
}

function Progress({ id, url }: { id: string; url: string }): VNode {
  const { name } = useTenant();
  const [round, setRound] = useState(0);
  const { data, error, isLoading } = useLoad(() => get('getSsoTest', { tenant: name, id }), [round]);
  useEffect(() => {
    if (isLoading || data?.state !== 'waiting') return undefined;
    const timer = setTimeout(() => setRound(round + 1), ASK_EVERY_MS);
    return () => clearTimeout(timer);
  }, [isLoading, data]);
  if (error) return <Failure error={error} />;
  if (data && data.state !== 'waiting') return <Result {...data} />;
  return (
    <p>
      <a href={url} target="_blank" rel="noopener">
        Sign in at the provider, in a new tab
      </a>
      . The result will show here.
    </p>
  );
}

/** Offers a sign-in by settings that are not saved yet. */
export function SignInTest({ settings }: { settings: object }): VNode {
  const { name } = useTenant();
  const [test, setTest] = useState<{ id: string; url: string }>();
  const { run, error, isBusy } = useAction();
  const start = async (): Promise<void> => setTest(await make('testSso', { tenant: name, ...settings }));
  return (
    <section class="clause stack tight" aria-label="Test first">
      <div class="heading">
        <div>
          <h3>Test first</h3>
          <small>A mistake here can lock everybody out. A test changes nothing, and you stay signed in.</small>
        </div>
        <button type="button" aria-disabled={isBusy} onClick={() => run(start)}>
          {test ? 'Test again' : 'Test these settings'}
        </button>
      </div>
      <Failure error={error} />
      {test && <Progress key={test.id} {...test} />}
    </section>
  );
}
