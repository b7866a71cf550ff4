import type { VNode } from 'preact';
import { get, request } from '../../api/http';
import type { SignInDifference, SsoSettings } from '../../api/sso';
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
  const tenant = useTenant().name;
  return (
    <ChangeDialog<Preview & { signIn: SignInDifference }>
      {...dialog}
      changes={request('configureSso', { tenant, ...to })}
      basis={async () => isSame((await get('getSso', { tenant })).settings, from)}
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
