import type { VNode } from 'preact';
import type { AccessChange, Effect, Preview } from '../api/types';
import { counted } from '../format';
import { Name, Names } from '../ui/Name';
import { Notice } from '../ui/parts';
import { Effects } from './Effects';

function Total({ count, tone, text }: { count: number; tone: string; text: string }): VNode {
  return (
    <li class={count > 0 ? tone : 'plain'}>
      <b>{count.toLocaleString()}</b> {text}
    </li>
  );
}

function Group({ users, gains, loses, conditional }: AccessChange): VNode {
  const clauses = [
    ['bad', 'will lose', loses],
    ['good', 'will gain', gains],
    ['bad', 'will lose conditional access to', conditional?.loses ?? []],
    ['good', 'will gain conditional access to', conditional?.gains ?? []],
  ] as const;
  return (
    <li class="sentence">
      <div>
        <Names names={users} noun="user" most={6} />
        {clauses.map(
          ([tone, verb, names]) =>
            names.length > 0 && (
              <>
                {' '}
                <b class={`verb ${tone}`}>{verb}</b> <Names names={names} noun="permission" />
              </>
            ),
        )}
      </div>
    </li>
  );
}

const MOST_WARNINGS = 3;

/** A change to many users can have the same warning for each, which must not push the totals off the screen. */
export function Warnings({ warnings = [] }: Pick<Preview, 'warnings'>): VNode | null {
  if (warnings.length === 0) return null;
  const lines = warnings.map((warning) => <p key={warning}>{warning}</p>);
  return (
    <Notice tone="warn">
      {lines.slice(0, MOST_WARNINGS)}
      {lines.length > MOST_WARNINGS && (
        <details>
          <summary>More warnings</summary>
          {lines.slice(MOST_WARNINGS)}
        </details>
      )}
    </Notice>
  );
}

function KeysLeft({ keysLeft = [], totals }: Preview): VNode | null {
  if (!totals.keysLeft) return null;
  return (
    <Notice tone="warn">
      <p>
        {counted(totals.keysLeft, 'key')} will go on working, issued by somebody who will no longer be an admin and may
        have kept a copy. To be safe, revoke and replace each.
      </p>
      <ul>
        {keysLeft.map((key) => (
          <li key={key.id}>
            {key.kind === 'key' ? 'Key' : 'SCIM key'}{' '}
            <b>
              <bdi>{key.label ?? key.id}</bdi>
            </b>
            {key.kind === 'key' && (
              <>
                {' '}
                of <Name name={key.user} />
              </>
            )}
            , issued by <bdi>{key.issuedBy}</bdi>
          </li>
        ))}
        {totals.keysLeft > keysLeft.length && <li>and {(totals.keysLeft - keysLeft.length).toLocaleString()} more</li>}
      </ul>
    </Notice>
  );
}

const isAboutSigningIn = ({ before, after }: Effect): boolean =>
  ['key', 'sso', 'scimKeys'].includes((after ?? before)?.kind ?? '');

export function PreviewView({ preview }: { preview: Preview }): VNode {
  const { access, effects, otherEffects, totals } = preview;
  const { usersGaining, usersLosing, deletedGrants } = totals;
  const { usersGainingConditionally: mayGain = 0, usersLosingConditionally: mayLose = 0 } = totals;
  if (totals.effects === 0) return <Notice tone="plain">This would change nothing.</Notice>;
  // What a key or a sign-in setting does to access is not in the totals, and three zeros would mislead.
  const isCounted =
    usersGaining + usersLosing + mayGain + mayLose + deletedGrants > 0 || !effects.every(isAboutSigningIn);
  return (
    <>
      <KeysLeft {...preview} />
      <ul class="totals" hidden={!isCounted}>
        <Total count={usersGaining} tone="good" text={usersGaining === 1 ? 'user gains access' : 'users gain access'} />
        <Total count={usersLosing} tone="bad" text={usersLosing === 1 ? 'user loses access' : 'users lose access'} />
        {mayGain > 0 && (
          <Total
            count={mayGain}
            tone="good"
            text={`${mayGain === 1 ? 'user gains' : 'users gain'} conditional access`}
          />
        )}
        {mayLose > 0 && (
          <Total
            count={mayLose}
            tone="bad"
            text={`${mayLose === 1 ? 'user loses' : 'users lose'} conditional access`}
          />
        )}
        <Total
          count={deletedGrants}
          tone="bad"
          text={deletedGrants === 1 ? 'grant is deleted' : 'grants are deleted'}
        />
      </ul>
      {access.length > 0 && (
        <section class="stack tight">
          <h3>Who is affected</h3>
          <ul class="rows">
            {access.map((group, at) => (
              <Group key={at} {...group} />
            ))}
          </ul>
        </section>
      )}
      <section class="stack tight">
        <h3>{counted(totals.effects, 'change')} to the policy</h3>
        <Effects effects={effects} others={otherEffects} />
      </section>
    </>
  );
}
