// Each of these files exports operations, and nothing else. Every one becomes a method of a tenant's handle.
export * from '../names/operations';
export * from '../grants/operations';
export * from '../trusts/operations';
export * from '../resources/operations';
export * from '../tenants/operations';
export * from '../users/operations';
export * from '../access/operations';
export * from '../audit/operations';
export * from '../review/operations';
export * from '../keys/operations';
export * from '../invitations/operations';
export * from '../catalog/operations';
export * from '../sso/operations';
export * from '../scim/operations';
export * from '../files/operations';
