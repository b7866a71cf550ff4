import { choice, flag, listOf, maybe, orNull, time } from '../../base/inputs';
import { LIMITS } from '../../base/limits';
import { TRUST_STATES } from '../../policy/facts/trusts';
import { trustAndWarn } from '../../policy/rules/restating';
import * as rules from '../../policy/rules/trusts';
import { page } from '../../policy/shown/pages';
import {
  listAnswers,
  listedAnswer,
  type ListedAnswer,
  listedTrust,
  type ListedTrust,
  listTrusts,
} from '../../policy/shown/trusts';
import { change, read } from '../operations/declare';
import { anyName, condition, searching, someNames, tenantName, trustType } from '../operations/fields';
import { route } from '../operations/routes';

const inTrustee = { trustee: tenantName, type: trustType };
const ofTrustor = { trustor: tenantName, type: trustType };
const names = listOf(anyName, LIMITS.namesInScope);

/** The trusts that it has stated, and those stated in it. */
export const trusts = read({
  summary: 'The trusts that the tenant has stated, and those stated in it',
  input: {
    ...searching,
    partner: maybe(tenantName),
    /** `waiting` is a partner's trust that does nothing until this tenant accepts it. */
    state: maybe(choice('waiting', ...TRUST_STATES), '`waiting`: for this tenant to accept it.'),
    /** Puts those that are `waiting` first. */
    order: maybe(choice('waiting'), 'Puts those that wait for this tenant first.'),
  },
  output: page<ListedTrust>(listedTrust),
  routes: { listTrusts: 'GET /tenants/:tenant/trusts' },
  read: listTrusts,
});

/** States a trust, or replaces its scope, expiry and suspension, all three. To edit one, use `updateTrust`. */
export const trust = change({
  summary: 'State a trust, or replace its scope, expiry and suspension',
  input: {
    ...inTrustee,
    /** The trustor's own names that the trust covers. Without it, all; empty, none. */
    scope: someNames(
      anyName,
      LIMITS.namesInScope,
      "The trustor's own names that the trust covers. Without it, all; empty, none.",
    ),
    expiresAt: maybe(time),
    suspended: maybe(flag),
    /** A condition in CEL. Left out, the trust keeps the one that it has; `'true'` lifts it. */
    when: condition,
  },
  args: ['trustee', 'type'],
  inBatch: true,
  routes: { trust: 'PUT /tenants/:tenant/trusts/:trustee/:type' },
  rule: trustAndWarn,
});

/** Changes only what is named. */
export const updateTrust = change({
  summary: 'Change what is named of a trust, and nothing else',
  input: {
    ...inTrustee,
    /** Replaces it whole. With `null` the trust covers all. */
    scope: maybe(orNull(names), 'Replaces it whole. With null the trust covers all.'),
    addToScope: maybe(names),
    removeFromScope: maybe(names),
    /** `null` lifts it. */
    expiresAt: maybe(orNull(time), 'null lifts it.'),
    suspended: maybe(flag),
    /** A condition in CEL. Left out, the trust keeps the one that it has; `'true'` lifts it. */
    when: condition,
  },
  args: ['trustee', 'type'],
  inBatch: true,
  routes: { updateTrust: 'PATCH /tenants/:tenant/trusts/:trustee/:type' },
  rule: rules.updateTrust,
});

/** Removes a trust, and every grant that rests on it. */
export const untrust = change({
  summary: 'Remove a trust, and every grant that rests on it',
  input: inTrustee,
  args: ['trustee', 'type'],
  inBatch: true,
  routes: { untrust: 'DELETE /tenants/:tenant/trusts/:trustee/:type' },
  rule: rules.removeTrust,
});

/** Its answers to others' trusts. With `stated: false`, those that wait for a trust which has been removed. */
export const answers = read({
  summary: "The tenant's answers to others' trusts, also to those that have been removed",
  input: { ...searching, stated: maybe(flag, 'Whether the trust exists.') },
  output: page<ListedAnswer>(listedAnswer),
  routes: { listAnswers: 'GET /tenants/:tenant/trusted-by' },
  read: listAnswers,
});

export const accept = change({
  summary: "Accept another tenant's trust",
  input: ofTrustor,
  args: ['trustor', 'type'],
  inBatch: true,
  rule: (context, tenant, trust) => rules.answerTrust(context, tenant, { ...trust, op: 'accept' }),
});

/** Declines a trust, and deletes every grant that rests on it. */
export const decline = change({
  summary: "Decline another tenant's trust, and delete every grant that rests on it",
  input: ofTrustor,
  args: ['trustor', 'type'],
  inBatch: true,
  routes: {
    answerTrust: route({
      at: 'PUT /tenants/:tenant/trusted-by/:trustor/:type',
      summary: "Accept or decline another tenant's trust",
      takes: { ...ofTrustor, answer: choice('accepted', 'declined') },
      call: ({ answer, ...trust }, { run }) => (answer === 'accepted' ? run(trust, accept) : run(trust)),
    }),
  },
  rule: (context, tenant, trust) => rules.answerTrust(context, tenant, { ...trust, op: 'decline' }),
});
