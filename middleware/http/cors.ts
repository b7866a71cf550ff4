import type { RequestHandler } from 'express';

/** Lets any page call a route. It is only for routes that read no cookie, where a page can do no more than a program. */
export const anyOrigin: RequestHandler = (req, res, next) => {
  res.set('Access-Control-Allow-Origin', '*');
  if (req.method !== 'OPTIONS') return next();
  res.set({
    'Access-Control-Allow-Methods': 'GET, POST',
    // The wildcard does not cover Authorization.
    'Access-Control-Allow-Headers': 'Authorization, *',
    'Access-Control-Max-Age': '7200',
  });
  res.status(204).end();
};
