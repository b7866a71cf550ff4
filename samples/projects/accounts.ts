// The app's own users and login, as they were before cttm.
import { randomBytes, randomUUID, scrypt, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';
import { type Request, type RequestHandler, Router } from 'express';
import { Account } from './models';

declare module 'express-session' {
  interface SessionData {
    user: string;
  }
}

const hashOf = promisify<string, Buffer, number, Buffer>(scrypt);

async function signIn(req: Request, { user }: { user: string }): Promise<void> {
  await promisify(req.session.regenerate.bind(req.session))();
  req.session.user = user;
}

export const signedIn: RequestHandler = (req, res, next) => (req.session.user ? next() : res.sendStatus(401));

/** `register` hears of each new account's id, and gives its `user`. */
export function loginRouter(register: (id: string) => Promise<string>): Router {
  const router = Router();

  router.post(['/signup', '/login'], (req, res, next) =>
    typeof req.body?.email === 'string' && typeof req.body.password === 'string' ? next() : res.sendStatus(400),
  );

  router.post('/signup', async (req, res) => {
    const [{ email, password }, salt] = [req.body, randomBytes(16)];
    if (await Account.exists({ email })) return res.sendStatus(409);
    const account = { email, salt, hash: await hashOf(password, salt, 32), user: await register(randomUUID()) };
    await Account.create(account);
    await signIn(req, account);
    res.status(201).json({ email });
  });

  router.post('/login', async (req, res) => {
    const account = await Account.findOne({ email: req.body.email });
    const isRight = account && timingSafeEqual(await hashOf(req.body.password, account.salt, 32), account.hash);
    if (!isRight) return res.sendStatus(401);
    await signIn(req, account);
    res.json({ email: account.email });
  });
  return router;
}
