import { type Request, type Response, urlencoded } from 'express';
import { SSO_LIMITS } from '../../src/federation/limits';

// Base64 and then URL encoding make a message longer. The limit also holds for what a compressed body inflates to.
const parseForm = urlencoded({ extended: false, limit: 2 * SSO_LIMITS.messageBytes, parameterLimit: 20 });

/** The parser never calls back for a compressed body whose sender has gone, or for one that just stops. */
function receive(req: Request, res: Response): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => req.destroy(), SSO_LIMITS.formMs).unref();
    function finish(): void {
      clearTimeout(timer);
      resolve();
    }
    if (req.socket.destroyed) return finish();
    res.once('close', finish);
    parseForm(req, res, finish);
  });
}

/** The fields of a posted form, whether or not the host has parsed it. One that is too large or cut off has none. */
export async function formOf(req: Request, res: Response): Promise<Record<string, unknown>> {
  if (!req.readableEnded) await receive(req, res);
  const body: unknown = req.body;
  if (typeof body === 'string' || Buffer.isBuffer(body)) return Object.fromEntries(new URLSearchParams(String(body)));
  return (body ?? {}) as Record<string, unknown>;
}
