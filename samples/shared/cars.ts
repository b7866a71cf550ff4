import { html, type Html } from './html';

export interface Car {
  name: string;
  /** The student offer's condition reads this. */
  seats: number;
  about: string;
  price: number;
  roof: string;
}

export const CARS: Car[] = [
  { name: 'City', seats: 4, about: 'easy to park', price: 40, roof: 'M52 50l20-27h58l26 27zm52 0V23' },
  { name: 'Sedan', seats: 5, about: 'for the long road', price: 60, roof: 'M50 50l30-24h52l32 24zm56 0V26' },
  { name: 'Van', seats: 8, about: 'for moving day', price: 80, roof: 'M24 50l5-34h122l27 34zm48 0V16m50 34V16' },
];

/** Some cars, with a quarter off those that are `discounted`. */
export function cars(shown: Car[], discounted: Car[] = []): Html {
  const cards = shown.map((car) => {
    const { name, seats, about, price, roof } = car;
    const isDiscounted = discounted.includes(car);
    return html`<li class="card car">
      <svg viewBox="0 0 220 100" aria-hidden="true">
        <path class="glass" d="${roof}" />
        <rect x="18" y="48" width="184" height="30" rx="12" />
        <circle cx="60" cy="78" r="11" />
        <circle cx="162" cy="78" r="11" />
      </svg>
      <h2><a href="/avis/discount/${name}">${name}</a></h2>
      <p>${seats} seats, ${about}</p>
      <p class="price">
        ${isDiscounted && html`<s>$${price}</s>`} <b>$${isDiscounted ? price * 0.75 : price}</b> a day
      </p>
    </li>`;
  });
  return html`<ul class="grid">
    ${cards}
  </ul>`;
}
