export const REASONS = ['operator_only', 'last_admin'] as const;
