// The tests' one way to what lies under the library, so that a name there can change in this file alone.
import type { Authority } from 'cttm';
import { engineOf } from '../../src/authority/engine-of';
import { AS_OPERATOR } from '../../src/engine/requests';

export { AS_OPERATOR, engineOf };
export { Demand } from '../../src/engine/demand/demand';
export { EndedSignIns } from '../../src/engine/ended-sign-ins';
export { Budget } from '../../src/engine/work/budget';
export { Pacer } from '../../src/engine/work/pacer';
export { crowdsAmong } from '../../src/stores/crowds';
export { openFolder } from '../../src/stores/embedded/folder';
export { NEWEST_FORMAT } from '../../src/stores/format';
export { memoryBulletin } from '../../src/stores/local-bulletin';
export { openStore } from '../../src/stores/open';

/** Commits the test's own `plan`, for a change that no call of the library makes. */
export const commitAsOperator = (authority: Authority, request: object) =>
  engineOf(authority).commit({ ...AS_OPERATOR, ...request });

/** What follows the log for this authority. The engine keeps it private. */
export const replicaOf = (authority: Authority) => engineOf(authority)['replica'];
