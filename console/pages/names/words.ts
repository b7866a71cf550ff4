import type { Kind } from '../../names';

export const LEADS: Record<Kind, string> = {
  user: 'The people and programs that you vouch for. Open one to see what it has been given.',
  role: 'A role bundles permissions, and can inherit other roles. Open one to see its members.',
  permission: 'The things that your apps guard. Open one to see who holds it.',
};

export const EXAMPLES: Record<Kind, string> = { user: 'bob', role: 'customer', permission: 'discount' };

export const BUILT_IN: Record<string, string> = {
  'tenant.admin': 'Runs this tenant',
  'tenant.everyone': 'All of your own users',
  'tenant.read': 'See the policy and the audit trail',
  'tenant.manage': 'Change the policy',
  'tenant.check': 'Ask for decisions',
};
