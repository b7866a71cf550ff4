// The app's own users and login, as they were before cttm. A real app keeps them in its database.
import { randomBytes, randomUUID, scrypt, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';
import { type Request, type RequestHandler, Router } from 'express';

declare module 'express-session' {
  interface SessionData {
    user: string;
  }
}

export interface Account {
  email: string;
  salt: Buffer;
  hash: Buffer;
  /** The one new column: what cttm calls this person. */
  user: string;
}

const hashOf = promisify<string, Buffer, number, Buffer>(scrypt);

async function signIn(req: Request, { user }: Account): Promise<void> {
  await promisify(req.session.regenerate.bind(req.session))();
  req.session.user = user;
}

export const signedIn: RequestHandler = (req, res, next) => (req.session.user ? next() : res.sendStatus(401));

/** `register` hears of each new account's id, and gives its `user`. */
export function loginRouter(accounts: Account[], register: (id: string) => Promise<string>): Router {
  const router = Router();
  const accountOf = (email: string): Account | undefined => accounts.find((each) => each.email === email);

  router.post(['/signup', '/login'], (req, res, next) =>
    typeof req.body?.email === 'string' && typeof req.body.password === 'string' ? next() : res.sendStatus(400),
  );

  router.post('/signup', async (req, res) => {
    const [{ email, password }, salt] = [req.body, randomBytes(16)];
    const account = { email, salt, hash: await hashOf(password, salt, 32), user: await register(randomUUID()) };
    if (accountOf(email)) return res.sendStatus(409);
    accounts.push(account);
    await signIn(req, account);
    res.status(201).json({ email });
  });

  router.post('/login', async (req, res) => {
    const account = accountOf(req.body.email);
    const isRight = account && timingSafeEqual(await hashOf(req.body.password, account.salt, 32), account.hash);
    if (!isRight) return res.sendStatus(401);
    await signIn(req, account);
    res.json({ email: account.email });
  });
  return router;
}
