export type { AdminOptions } from './admin/options';
export { adminRouter } from './admin/router';
export { decisionRouter, type DecisionRouterOptions } from './decisions/router';
export type { Access } from '../src/authority/access';
export { createGuard, type Guard } from './guard/guard';
export type { GuardOptions } from './guard/options';
export type { SsoRouterOptions } from './sso/options';
export { ssoRouter } from './sso/router';
export { sessionStore } from './sso/session-store';
