import type { VNode } from 'preact';
import { Notice } from '../ui/parts';
import { signInHref } from './Identity';
import { visitor } from './visitor';

/** In a form whose session has ended. The sign-in takes another tab, so that the form stays. */
export function SignInAgain(): VNode | null {
  const { me, ended } = visitor.use();
  if (!ended) return null;
  return (
    <Notice tone="bad">
      Your session has ended. What you typed is kept.{' '}
      {me?.loginUrl ? (
        <a href={signInHref(me.loginUrl, '')} target="_blank" rel="noopener">
          Sign in again in a new tab
        </a>
      ) : (
        'Sign in to the app in another tab'
      )}
      , then come back and go on.
    </Notice>
  );
}
