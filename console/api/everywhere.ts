import { ApiError, type ApiRequest, send } from './http';

/** Makes a change, and tells whether every server has it. Nothing if the store is of a format that cannot tell. */
export async function sendEverywhere(operation: ApiRequest, ifRevision: number): Promise<boolean | undefined> {
  try {
    const answer = await send(operation, { ifRevision, query: { wait: 'everywhere' } });
    return (answer as { everywhere?: boolean }).everywhere;
  } catch (refusal) {
    // Nothing was changed. If the refusal was of the change itself, it comes again.
    if (!(refusal instanceof ApiError && refusal.status === 409)) throw refusal;
    await send(operation, { ifRevision });
    return undefined;
  }
}
