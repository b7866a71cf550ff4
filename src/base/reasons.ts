/** What a refusal may give as its `reason`, by the code that it comes with. None is ever renamed. */
export const REASONS = [
  // invalid
  'reserved_name',
  'trust_type_off',
  'own_tenant',
  'trust_has_no_scope',
  'expiry_passed',
  'role_not_held',
  // forbidden
  'right_missing',
  'operator_only',
  'limited_key',
  'not_owner',
  'catalog_owned',
  'user_suspended',
  'inviter_left',
  // not_found
  'tenant_missing',
  'name_missing',
  'trust_missing',
  'invitation_unusable',
  'type_missing',
  'grant_missing',
  // cycle
  'cycle_through_partner',
  // conflict
  'tenant_exists',
  'name_retired',
  'last_admin',
  'preview_outdated',
  'upgrade_needed',
  'prune_needed',
  'domain_taken',
  'already_bound',
  'membership_expired',
  'shares_dropped',
  'still_covered',
  'not_covered',
  // limit
  'quota_reached',
  'change_too_large',
  'rate_limited',
  // unavailable, from the remote client
  'service_unreachable',
  'key_refused',
] as const;
