import { entryOf } from '../../base/collections';
import { defined } from '../../base/values';
import { SignInFailure } from '../failure';
import type { Vouched } from '../identity';
import { SSO_LIMITS } from '../limits';
import type { SamlLink } from './link';
import { clockFailure, requireAddress } from './message';
import { encryptedIdIn, nameIdIn } from './name-id';
import { all, attributeOf, first, textOf } from './xml';

// The library's profile keeps only the last of repeated attributes, and lets an attribute pose as one
// of its own fields. So all is read here, from the assertion that the signature covers.

const BEARER = 'urn:oasis:names:tc:SAML:2.0:cm:bearer';

function attributesIn(assertion: Element): Vouched['attributes'] {
  const [named, nicknamed] = [new Map<string, string[]>(), new Map<string, string[]>()];
  for (const attribute of all(assertion, 'assertion', 'AttributeStatement', 'Attribute')) {
    const values = all(attribute, 'assertion', 'AttributeValue').flatMap(
      (value) => textOf(first(value, 'assertion', 'NameID') ?? value) ?? [],
    );
    const [name, friendlyName] = [attributeOf(attribute, 'Name'), attributeOf(attribute, 'FriendlyName')];
    if (name) entryOf(named, name, () => []).push(...values);
    if (friendlyName) entryOf(nicknamed, friendlyName, () => []).push(...values);
  }
  return [...named, ...[...nicknamed].filter(([name]) => !named.has(name))];
}

function isCurrent(data: Element): boolean {
  const [from, until] = [attributeOf(data, 'NotBefore'), attributeOf(data, 'NotOnOrAfter')];
  const [now, skew] = [Date.now(), SSO_LIMITS.clockSkewMs];
  return (from === undefined || Date.parse(from) <= now + skew) && Date.parse(until ?? '') > now - skew;
}

/** The SubjectConfirmationData that lets its bearer sign in here and now. */
export function confirmationIn(assertion: Element, acsUrl: string): Element {
  const bearers = all(assertion, 'assertion', 'Subject', 'SubjectConfirmation')
    .filter((confirmation) => attributeOf(confirmation, 'Method') === BEARER)
    .flatMap((confirmation) => all(confirmation, 'assertion', 'SubjectConfirmationData'));
  if (bearers.length === 0) throw new SignInFailure('malformed', 'The assertion has no bearer SubjectConfirmation.');
  const current = bearers.filter(isCurrent);
  const data = current.find((each) => attributeOf(each, 'Recipient') === acsUrl) ?? current[0];
  if (!data) throw clockFailure('The assertion has expired, or is not yet valid.');
  requireAddress('Recipient', attributeOf(data, 'Recipient'), acsUrl);
  return data;
}

async function namesIn(link: SamlLink, assertion: Element): Promise<Pick<Vouched, 'nameId' | 'logoutName'>> {
  const subject = first(assertion, 'assertion', 'Subject');
  const hidden = await encryptedIdIn(link, subject);
  if (!hidden) return { nameId: nameIdIn(subject) };
  // One tenant's provider could pass off another's EncryptedID as its own, to have it decrypted and shown.
  const isForThisTenant = hidden.spNameQualifier === link.urls.entityId;
  return isForThisTenant ? { nameId: hidden } : { nameId: nameIdIn(subject), logoutName: hidden.value };
}

export async function vouchedIn(link: SamlLink, assertion: Element): Promise<Vouched> {
  const statement = first(assertion, 'assertion', 'AuthnStatement');
  const sessionEndsAt = Date.parse(attributeOf(statement, 'SessionNotOnOrAfter') ?? '') || undefined;
  if (sessionEndsAt !== undefined && sessionEndsAt <= Date.now()) {
    throw clockFailure("The provider's own session has ended.");
  }
  return defined({
    ...defined(await namesIn(link, assertion)),
    attributes: attributesIn(assertion),
    sessionIndex: attributeOf(statement, 'SessionIndex')?.trim(),
    sessionEndsAt,
  });
}
