import type { ComponentChildren, VNode } from 'preact';
import type { TrustRef } from '../api/types';
import { partsOf, resourceOf, titleOf } from '../names';
import { useTenant } from '../shell/tenant';
import { sidesOf } from '../trusts';

export const MOST_NAMED = 3;

function scopeInWords(scope: string[]): ComponentChildren {
  const phrases: ComponentChildren[] = scope.slice(0, MOST_NAMED).map((name) => (
    <>
      <em>
        <bdi>{titleOf(name)}</bdi>
      </em>
      {!resourceOf(name) && ` ${partsOf(name).kind}`}
    </>
  ));
  if (scope.length > MOST_NAMED) phrases.push(`${(scope.length - MOST_NAMED).toLocaleString()} more`);
  return phrases.map((phrase, at) => [at > 0 && (at === phrases.length - 1 ? ' and ' : ', '), phrase]);
}

/** A trust in plain words, such as "UTSA may hand our customer role to its people." */
export function TrustSentence({ trust }: { trust: TrustRef & { scope?: string[] } }): VNode {
  const us = useTenant().name;
  const { provider, consumer, issuer } = sidesOf(trust);
  const { type, scope } = trust;
  const whose = (tenant: string): string => (tenant === us ? 'our' : tenant === issuer ? 'its' : `${tenant}'s`);
  const subject = issuer === us ? 'We' : issuer;
  if (scope?.length === 0) return <>{subject} may give nothing yet: no name is covered.</>;

  const named = scope && scopeInWords(scope);
  const what = (type !== 'beta' && named) || 'roles and permissions';
  const to = (type === 'beta' && named) || 'people';
  return (
    <>
      {subject} may {type === 'gamma' ? 'hand' : 'give'} {whose(provider)} {what} to {whose(consumer)} {to}.
    </>
  );
}
