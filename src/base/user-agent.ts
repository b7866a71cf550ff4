/** For every request that cttm makes. Common firewalls block one that has none. */
export const USER_AGENT = { 'user-agent': 'cttm' } as const;
