import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { keepKey } from '../api/credentials';
import { useAction } from '../api/hooks';
import { request, send } from '../api/http';
import type { Me } from '../api/types';
import { TextField } from '../ui/fields';
import { Card, Failure, Notice, Page } from '../ui/parts';
import { signInHref } from './Identity';

async function isAccepted(key: string): Promise<boolean> {
  if (!/^[!-~]+$/.test(key)) return false;
  const me = await send(request('getMe', {}), { key });
  // The server ignores a token that is not shaped like its keys, and may then know the visitor by a cookie.
  return me.operator || (me.user !== undefined && key.startsWith('cttm_'));
}

export function Entrance({ me, notice }: { me: Me; notice?: string }): VNode {
  const [key, setKey] = useState('');
  const { run, error, isBusy } = useAction();

  async function enter(): Promise<void> {
    if (!(await isAccepted(key.trim())))
      throw new Error('That key is not known. It may be mistyped, expired or revoked.');
    if (me.user) location.hash = '#/';
    keepKey(key.trim());
  }

  return (
    <Page title="Welcome" lead="See and decide who can do what, in your organisation and with its partners.">
      {notice && <Notice tone="warn">{notice}</Notice>}
      {!me.user && (
        <Card
          title="With your account"
          lead={me.loginUrl ? 'Your own organisation signs you in.' : 'Sign in to the app first, then come back here.'}
          actions={
            me.loginUrl && (
              <a class="button primary" href={signInHref(me.loginUrl, location.hash)}>
                Sign in
              </a>
            )
          }
        />
      )}
      <Card title="With a key" lead="The operator's key, or one issued to you. It is kept only in this tab.">
        <form
          class="stack"
          onSubmit={(event) => {
            event.preventDefault();
            run(enter);
          }}
        >
          <div class="row">
            <TextField label="Key" isSecret required value={key} onChange={setKey} />
            <button aria-disabled={isBusy}>Enter</button>
          </div>
          <Failure error={error} />
        </form>
      </Card>
    </Page>
  );
}
