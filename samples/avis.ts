import type { Authority } from 'cttm';
import { createGuard } from 'cttm/express';
import { type Request, type Response, Router, urlencoded } from 'express';
import { type Car, CARS, cars } from './shared/cars';
import { formToken, outcomeOf, requireFormToken } from './shared/forms';
import { html, type Html } from './shared/html';
import { sendPage } from './shared/page';
import { why } from './shared/why';

/** AVIS knows none of UTSA's roles. It reads the one attribute that UTSA shares, and its own cars. */
const STUDENT_OFFER = 'user.attributes.affiliation == "student" && resource.seats <= 5';

const carOf = (req: Request): Car | undefined => CARS.find(({ name }) => name === req.params.car);

/** For cars in MongoDB this would be `Car.find(req.access.filter('discount%AVIS', { tenant: 'AVIS' }))`. */
const discountedFor = (req: Request): Car[] =>
  CARS.filter((car) => req.access?.has('discount%AVIS', { resource: car }));

function send(req: Request, res: Response, title: string, lead: string, body: Html): void {
  sendPage(req, res, { theme: 'avis', title, lead, body });
}

function banner(req: Request): Html {
  const { length } = discountedFor(req);
  const [text, path] =
    length === 0
      ? ['Customers and partners get 25% off.', 'discount']
      : length < CARS.length
        ? ['You qualify for 25% off some cars.', 'offers']
        : ['You qualify for 25% off every car.', 'discount'];
  return html`<section class="card offer">
    <p>${text}</p>
    <a class="button" href="/avis/${path}">See the discount</a>
  </section>`;
}

function sendDesk(req: Request, res: Response, outcome?: Html): void {
  const form = html`<form class="card" method="post" action="/avis/desk">
    <h2>The student offer</h2>
    <p>
      Gives the discount to all of UTSA's people, if <code>${STUDENT_OFFER}</code>. This needs UTSA's beta trust in
      AVIS.
    </p>
    ${formToken(req)}
    <button class="button" name="action" value="give">Make the offer</button>
    <button class="button quiet" name="action" value="take">End it</button>
  </form>`;
  send(req, res, 'The desk', 'Offers for our partners.', html`${outcome} ${form}`);
}

/** AVIS's shop. Its pages name only its own permission, however a visitor comes to hold it. */
export function avisApp(authority: Authority): Router {
  const app = Router();
  const guard = createGuard(authority, {
    loginUrl: '/sign-in',
    async onDenied(req, res, { user, permissions: [permission] }) {
      const [reason, discounted] = [await why(authority, user, permission!, carOf(req)), discountedFor(req)];
      if (permission !== 'discount%AVIS')
        return send(req, res, 'This page is not open to you', 'Try it as Ann.', reason);
      const body = html`${discounted.length > 0 && banner(req)} ${reason} ${cars(CARS, discounted)}`;
      const title = discounted.length > 0 ? 'Your discount is for some cars only' : 'No discount for you just now';
      send(req, res, title, 'The discount is for our customers, and for the people of our partners.', body);
    },
  });

  // Public pages that adapt to whoever is signed in.
  app.get('/', guard.identify(), (req, res) => {
    const body = html`${banner(req)} ${cars(CARS, discountedFor(req))}`;
    send(req, res, 'Where to next?', 'Three cars, ready when you are.', body);
  });

  app.get('/offers', guard.identify(), (req, res) => {
    const discounted = discountedFor(req);
    const lead = discounted.length > 0 ? '25% off each of these. Pick one to see why.' : 'There are none just now.';
    send(req, res, 'Your discounted cars', lead, cars(discounted, discounted));
  });

  // A guarded page: the handler runs only for a user who holds the permission, whatever the car.
  app.get('/discount', guard.require('discount%AVIS'), async (req, res) => {
    const body = html`${await why(authority, req.access.user, 'discount%AVIS')} ${cars(CARS, CARS)}`;
    send(req, res, 'Your discount: 25% off', 'On every car, every day.', body);
  });

  // The guard loads the car for conditions to read, and answers 404 if there is none.
  app.get('/discount/:car', guard.require('discount%AVIS', { resource: carOf }), async (req, res) => {
    const car = req.access.resource as Car;
    const body = html`${await why(authority, req.access.user, 'discount%AVIS', car)} ${cars([car], [car])}`;
    send(req, res, `25% off the ${car.name}`, 'Ready when you are.', body);
  });

  app.use('/desk', guard.require('tenant.manage%AVIS'));
  app.get('/desk', (req, res) => sendDesk(req, res));
  app.post('/desk', urlencoded(), requireFormToken, async (req, res) => {
    const avis = authority.tenant('AVIS', { as: req.access });
    const gives = req.body.action === 'give';
    const change = gives
      ? avis.grant('discount%AVIS', { to: 'tenant.everyone#UTSA', when: STUDENT_OFFER })
      : avis.revoke('discount%AVIS', { from: 'tenant.everyone#UTSA' });
    sendDesk(req, res, await outcomeOf(res, change, gives ? 'The offer is on.' : 'The offer has ended.'));
  });

  return app;
}
