// The server advises programmers, and names options that the console has not, or calls otherwise.
const FOR_ADMINS = [
  [', or repeat it with force', ''],
  ['Set lapseAfterMs, or provision users by SCIM', 'Let them lapse under “Role rules”, or set up provisioning'],
] as const;

export const forAdmins = (message: string): string =>
  FOR_ADMINS.reduce((text, [advice, ours]) => text.replace(advice, ours), message);
