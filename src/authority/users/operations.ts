import { choice, flag, input, label, listOf, maybe, orNull, shapeOf } from '../../base/inputs';
import { text } from '../../base/shapes';
import { inOneStep } from '../../base/work';
import { ATTRIBUTE_LIMITS, type AttributeValue, parseAttributeName, parseAttributes } from '../../policy/conditions';
import { shareAttributes as shareRule } from '../../policy/rules/kinds/sharing';
import * as rules from '../../policy/rules/users';
import { shownUser, showUser } from '../../policy/kinds/names';
import { listedGrant, type ListedGrant, listOutsideMemberships } from '../../policy/shown/grants';
import { listMembers, member, type Member } from '../../policy/shown/members';
import { ownUser } from '../../policy/shown/names';
import { page } from '../../policy/shown/pages';
import { shownSharing } from '../../policy/kinds/sharing';
import { listSharings } from '../../policy/shown/sharings';
import { change, read } from '../operations/declare';
import { byMatch, roleName, searching, tenantName, userName } from '../operations/fields';
import { userRoute } from '../operations/routes';

/** One of its own users, with its label, attributes and suspension. */
export const user = read({
  summary: "One of the tenant's users, with its label, attributes and suspension",
  input: { user: userName },
  args: ['user'],
  output: shownUser,
  routes: { getUser: userRoute('GET /tenants/:tenant/users/:name', {}) },
  read: (view, viewer, { user }) => inOneStep(() => showUser(ownUser(view, viewer, user))),
});

const attributes = input(
  // Opaque, since a check that copied them would drop the key __proto__ in silence.
  shapeOf<Readonly<Record<string, AttributeValue | readonly string[]>>>({ type: 'object' }, { isOpaque: true }),
  (value) => parseAttributes(value),
);

const userUpdate = {
  /** For people to read. `null` removes it. */
  label: maybe(orNull(label)),
  /** Replaces them all. */
  attributes: maybe(attributes, 'Replaces them all. Each is a text, a number, a flag or a list of texts.'),
  /** A suspended user holds nothing, and its sessions end. Its grants stay. */
  suspended: maybe(flag),
};

/** Changes only what is named, of one of this tenant's own users. */
export const updateUser = change({
  summary: "Change a user's label, attributes or suspension, and nothing that is not named",
  input: { user: userName, ...userUpdate },
  args: ['user'],
  inBatch: true,
  routes: { updateUser: userRoute('PATCH /tenants/:tenant/users/:name', userUpdate) },
  rule: (context, tenant, update) => rules.updateUser(context, tenant, update),
});

/** The members of its roles, from any home. */
export const members = read({
  summary: "The members of the tenant's roles, from any home",
  input: {
    ...searching,
    /** Only the members of this role. */
    role: maybe(roleName),
    /**
     * `own` lists all of the tenant's own users, also those in no role, and `suspended` and `roleless` some of those.
     * `guests` lists the members from other homes.
     */
    among: maybe(
      choice('own', 'guests', 'suspended', 'roleless'),
      "All of the tenant's own users, the members from other homes, or its own that are suspended or in no role.",
    ),
    /** Puts the best matches of `q` first. */
    order: byMatch,
  },
  output: page<Member>(member),
  routes: { listMembers: 'GET /tenants/:tenant/members' },
  read: listMembers,
});

/** The attributes that it shares, and those shared with it, by name. */
export const sharedAttributes = read({
  summary: 'The attributes that the tenant shares, and those shared with it, by name',
  input: searching,
  output: page(shownSharing),
  routes: { listSharedAttributes: 'GET /tenants/:tenant/shared-attributes' },
  read: listSharings,
});

const attributeName = input(text, (value) => parseAttributeName(value));

/** Lets a partner's conditions read these attributes of this tenant's users, and no others. */
export const shareAttributes = change({
  summary: "Let a partner's conditions read these attributes of the tenant's users, and no others",
  input: { partner: tenantName, names: listOf(attributeName, ATTRIBUTE_LIMITS.attributes) },
  args: ['partner', 'names'],
  inBatch: true,
  routes: { shareAttributes: 'PUT /tenants/:tenant/shared-attributes/:partner' },
  rule: shareRule,
});

/** The memberships that other tenants have given its users. */
export const outsideMemberships = read({
  summary: "The memberships that other tenants have given the tenant's users",
  input: { ...searching, partner: maybe(tenantName), user: maybe(userName) },
  output: page<ListedGrant>(listedGrant),
  routes: { listOutsideMemberships: 'GET /tenants/:tenant/outside-memberships' },
  read: (view, viewer, { user, ...search }, moment) =>
    listOutsideMemberships(view, viewer, { ...search, to: user }, moment),
});

/** Takes this tenant's users out of another tenant's roles: all of them, or one user, or out of one role. */
export const endMemberships = change({
  summary: "Take the tenant's users out of another tenant's roles",
  input: { partner: tenantName, user: maybe(userName), role: maybe(roleName) },
  args: ['partner'],
  inBatch: true,
  routes: { endMemberships: 'DELETE /tenants/:tenant/outside-memberships/:partner' },
  rule: rules.endMemberships,
});
