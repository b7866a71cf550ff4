import { ApiError, type Operation, send } from './http';

/** Makes a change, and tells whether every server has it. Nothing if the store is of a format that cannot tell. */
export async function sendEverywhere(operation: Operation, ifRevision: number): Promise<boolean | undefined> {
  try {
    return (await send<{ everywhere: boolean }>(operation, { ifRevision, query: { wait: 'everywhere' } })).everywhere;
  } catch (refusal) {
    // Nothing was changed. If the refusal was of the change itself, it comes again.
    if (!(refusal instanceof ApiError && refusal.status === 409)) throw refusal;
    await send(operation, { ifRevision });
    return undefined;
  }
}
