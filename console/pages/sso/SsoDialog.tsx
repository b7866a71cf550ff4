import type { VNode } from 'preact';
import { get } from '../../api/http';
import type { SignInDifference, Sso, SsoSettings } from '../../api/sso';
import type { Preview } from '../../api/types';
import { isSame } from '../../changes/basis';
import { ChangeDialog, type ChangeProps } from '../../changes/ChangeDialog';
import { useTenant } from '../../shell/tenant';
import { SignInChange } from './SignInChange';
import { SignInTest } from './SignInTest';

interface Props extends Omit<ChangeProps, 'changes' | 'basis' | 'remarks'> {
  /** The settings that the page shows. None if no provider is connected. */
  from: SsoSettings | undefined;
  to: SsoSettings;
}

/** Every change of the sign-in settings shows the old and the new values, and offers a test. */
export function SsoDialog({ from, to, ...dialog }: Props): VNode {
  const path = `tenants/${useTenant().name}/sso`;
  return (
    <ChangeDialog<Preview & { signIn: SignInDifference }>
      {...dialog}
      changes={{ method: 'PUT', path, body: to }}
      basis={async () => isSame((await get<Sso>(path)).settings, from)}
      remarks={({ signIn, totals }) =>
        totals.effects > 0 && (
          <>
            <SignInChange {...signIn} />
            <SignInTest settings={to} />
          </>
        )
      }
    />
  );
}
