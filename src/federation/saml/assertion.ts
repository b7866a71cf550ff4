import { entryOf } from '../../base/collections';
import { defined } from '../../base/values';
import { SignInFailure } from '../failure';
import type { NameId, Vouched } from '../identity';
import { SSO_LIMITS } from '../limits';
import { clockFailure, requireAddress } from './message';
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

function nameIdIn(assertion: Element): NameId | undefined {
  const element = first(assertion, 'assertion', 'Subject', 'NameID');
  const value = textOf(element);
  if (value === undefined) return undefined;
  return defined({
    value,
    format: attributeOf(element, 'Format'),
    nameQualifier: attributeOf(element, 'NameQualifier'),
    spNameQualifier: attributeOf(element, 'SPNameQualifier'),
  });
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

export function vouchedIn(assertion: Element): Vouched {
  const statement = first(assertion, 'assertion', 'AuthnStatement');
  const sessionEndsAt = Date.parse(attributeOf(statement, 'SessionNotOnOrAfter') ?? '') || undefined;
  if (sessionEndsAt !== undefined && sessionEndsAt <= Date.now()) {
    throw clockFailure("The provider's own session has ended.");
  }
  return defined({
    nameId: nameIdIn(assertion),
    attributes: attributesIn(assertion),
    sessionIndex: attributeOf(statement, 'SessionIndex'),
    sessionEndsAt,
  });
}
