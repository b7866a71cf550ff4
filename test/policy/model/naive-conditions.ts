/** The conditions that histories use, each with its meaning. What is unknown is undefined, and makes any of them false. */
export const CONDITIONS = {
  'resource.owner == user.name': ({ resource, user }) => resource?.owner === user,
  '!has(resource.locked)': ({ resource }) => resource !== undefined && !('locked' in resource),
  'context.mfa == true': ({ context }) => context?.mfa === true,
  'user.attributes.level == "high"': ({ attributes }) => attributes?.level === 'high',
  '!has(user.attributes.level)': ({ attributes }) => attributes !== undefined && !('level' in attributes),
  'user.name.startsWith("u")': ({ user }) => user.startsWith('u'),
  'now >= timestamp("1970-01-01T00:00:00.002Z")': ({ now }) => now >= 2,
};

/** What an app may pass with a question. */
export const PASSED = [
  {},
  { resource: { owner: 'u@A' } },
  { resource: { owner: 'u@B', locked: true }, context: { mfa: true } },
  { resource: { owner: 'v@C' }, context: { mfa: false } },
];
