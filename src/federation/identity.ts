import { lowerBeyondAscii } from '../base/case-folding';
import { LIMITS } from '../base/limits';
import { fold } from '../policy/facts/names';
import type { Claim } from '../policy/rules/sign-in';
import { cite, SignInFailure } from './failure';
import type { Attributes } from './role-rules';
import { digestOf } from './text';

/** A person as a provider names them in logout messages. */
export interface NameId {
  value: string;
  format?: string;
  nameQualifier?: string;
  spNameQualifier?: string;
}

/** What a provider has been proved to say of a person. It is plain JSON. */
export interface Vouched {
  /** The NameID, or the `sub` claim. */
  nameId?: NameId;
  /** A NameID that came encrypted, and perhaps not for this tenant. It only finds sessions at logout, and is never shown. */
  logoutName?: string;
  attributes: [name: string, values: string[]][];
  /** The SessionIndex, or the `sid` claim. */
  sessionIndex?: string;
  /** Only for telling the provider at logout whose session to end. */
  idToken?: string;
  /** When the provider wants the session to end. */
  sessionEndsAt?: number;
}

/** A provider's verified request to end sessions. */
export interface Logout {
  id: string;
  nameId?: string;
  /** With none, all of the person's sessions end. */
  sessionIndexes: string[];
}

export const PERSISTENT = 'urn:oasis:names:tc:SAML:2.0:nameid-format:persistent';
const SUFFIX = /~[0-9a-f]{16}$/i;

export const isAddress = (text: string): boolean => /^[^\s@]+@[^\s@.]+(\.[^\s@.]+)+$/.test(text);

const ADDRESS_ATTRIBUTES = ['email', 'http://schemas.xmlsoap.org/ws/2005/05/identity/claims/emailaddress'];

/** Whether an attribute is the e-mail address, and the provider says that nobody has checked it. */
export function isUnverified(name: string, attributes: Attributes): boolean {
  if (!ADDRESS_ATTRIBUTES.includes(name)) return false;
  if (attributes.get('email_verified')?.some((each) => fold(each) !== 'true')) return true;
  // Entra ID's "e-mail domain owner verified" comes as a flag or as a digit.
  return attributes.get('xms_edov')?.some((each) => !['true', '1'].includes(fold(each))) ?? false;
}

/** What access may rest on. Anybody can type an address, so an unverified one counts as not sent. */
export function withoutUnverified(attributes: Attributes): Attributes {
  return new Map([...attributes].filter(([name]) => !isUnverified(name, attributes)));
}

function subjectOf({ nameId }: Vouched, attributes: Attributes, userAttribute?: string): [string, isExact: boolean] {
  if (userAttribute !== undefined) {
    const [value, ...others] = new Set(attributes.get(userAttribute));
    if (value === undefined) {
      const sent = attributes.size > 0 ? [...attributes.keys()].slice(0, 20).map(cite).join(', ') : 'none';
      throw new SignInFailure(
        'missing_attribute',
        `The attribute ${cite(userAttribute)}, which names the user, is missing. The provider sent: ${sent}.`,
      );
    }
    if (others.length > 0) {
      throw new SignInFailure(
        'bad_subject',
        `${cite(userAttribute)} has several values. Choose an attribute with one.`,
      );
    }
    if (isUnverified(userAttribute, attributes)) {
      throw new SignInFailure('bad_subject', `The provider has not verified the address ${cite(value)}.`);
    }
    return [value, userAttribute === 'sub' || !isAddress(value)];
  }
  if (!nameId) {
    throw new SignInFailure('missing_attribute', 'The NameID is missing. Have it sent, or set userAttribute.');
  }
  const format = nameId.format?.split(':').at(-1) ?? 'unspecified';
  if (format === 'transient') {
    throw new SignInFailure(
      'transient_name_id',
      'The NameID is transient, so it differs at each sign-in. Set userAttribute, or have a persistent NameID sent.',
    );
  }
  return [nameId.value, !(format === 'emailAddress' || (format === 'unspecified' && isAddress(nameId.value)))];
}

/** A name that only this spelling of a subject leads to. */
function ownNameOf(subject: string, kind: 'exact' | 'address'): string {
  return `${[...subject].slice(0, LIMITS.name - 17).join('')}~${digestOf(kind, subject).slice(0, 16)}`;
}

/** Which of the tenant's users a person may be. */
export function claimOf(vouched: Vouched, userAttribute: string | undefined): Claim {
  const [subject, isExact] = subjectOf(vouched, new Map(vouched.attributes), userAttribute);
  if (subject !== subject.trim() || /[\p{Cc}\p{Cs}]/u.test(subject)) {
    throw new SignInFailure(
      'bad_subject',
      `${cite(subject)} cannot name a user: it has a control character, or a space at one end.`,
    );
  }
  return claimFor(subject, isExact);
}

export function claimFor(subject: string, isExact: boolean): Claim {
  const plain = isExact ? subject : lowerBeyondAscii(subject);
  const canBePlain = [...plain].length <= LIMITS.name && !SUFFIX.test(plain);
  const own = ownNameOf(subject, 'exact');
  const fallback = isExact ? own : ownNameOf(fold(plain), 'address');
  return canBePlain
    ? { subject, isExact, names: [plain, fallback], earlierNames: [own, fallback, subject] }
    : { subject, isExact, names: [fallback], earlierNames: [own] };
}

/** Entra ID sends one of these in place of a list of groups that is too long. */
export function leftGroupsOut(attributes: Attributes): boolean {
  return (
    attributes.has('http://schemas.microsoft.com/claims/groups.link') ||
    attributes.has('_claim_names.groups') ||
    attributes.get('hasgroups')?.[0] === 'true'
  );
}
