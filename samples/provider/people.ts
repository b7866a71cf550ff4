export interface Person {
  tenant: string;
  id: string;
  name: string;
  about: string;
  /** Sent as a SAML attribute, which UTSA's role rule reads and AVIS's student offer too. */
  affiliation: string;
}

export const PEOPLE: Person[] = [
  { tenant: 'UTSA', id: 'bob', name: 'Bob', about: 'A student', affiliation: 'student' },
  { tenant: 'UTSA', id: 'dave', name: 'Dave', about: 'Not a student any more', affiliation: 'alum' },
  { tenant: 'UTSA', id: 'carol', name: 'Carol', about: "On the staff, and UTSA's admin", affiliation: 'staff' },
  { tenant: 'AVIS', id: 'ann', name: 'Ann', about: "AVIS's admin", affiliation: 'staff' },
];
