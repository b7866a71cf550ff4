import { type Request, type Response, urlencoded } from 'express';
import { SSO_LIMITS } from '../../src/federation/limits';
import { receive } from './bodies';

// Base64 and then URL encoding make a message longer. The limit also holds for what a compressed body inflates to.
const parseForm = urlencoded({ extended: false, limit: 2 * SSO_LIMITS.messageBytes, parameterLimit: 20 });

/** The fields of a posted form, whether or not the host has parsed it. One that is too large or cut off has none. */
export async function formOf(req: Request, res: Response): Promise<Record<string, unknown>> {
  if (!req.readableEnded) await receive(parseForm, req, res, SSO_LIMITS.formMs);
  const body: unknown = req.body;
  if (typeof body === 'string' || Buffer.isBuffer(body)) return Object.fromEntries(new URLSearchParams(String(body)));
  return (body ?? {}) as Record<string, unknown>;
}
