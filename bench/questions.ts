import { linksOf, permissionName, PERMISSIONS, planOf, seeded, userName, USERS } from './workload';

export interface Question {
  user: string;
  permission: string;
  allowed: boolean;
}

export interface Quiz {
  questions: Question[];
  /** The roles and permissions of each user asked about, worked out from the workload alone. */
  holdings: Map<string, string[]>;
}

const QUESTIONS = 20_000;

export const isPermission = (name: string): boolean => name.includes('%');

/** One flat string, as a parser would hand it to an app. */
export const flat = (text: string): string => Buffer.from(text).toString();

/** Random questions, half of them allowed. A denial is about the user's own tenant or, one time in four, a partner. */
export function quizFor(tenants: number, count = QUESTIONS): Quiz {
  const random = seeded(-2);
  const granted = new Map<string, string[]>();
  const planned = new Set<number>();
  function grantedTo(name: string): string[] {
    const tenant = Number(name.slice(name.lastIndexOf('t') + 1));
    if (!planned.has(tenant)) {
      for (const { what, to } of linksOf(planOf(tenant, tenants))) granted.set(to, [...(granted.get(to) ?? []), what]);
    }
    planned.add(tenant);
    return granted.get(name) ?? [];
  }

  const holdings = new Map<string, string[]>();
  const questions = Array.from({ length: count }, (_, at): Question => {
    const tenant = random(tenants);
    const user = userName(tenant, random(USERS));
    const held = new Set(grantedTo(user));
    for (const name of held) for (const each of grantedTo(name)) held.add(each);
    holdings.set(user, [...held]);

    const allowed = at % 2 === 0;
    const about = random(4) > 0 ? tenant : Number(planOf(tenant, tenants).crossings[0]!.partner.slice(1));
    const choices = allowed
      ? [...held].filter(isPermission)
      : Array.from({ length: PERMISSIONS }, (_, each) => permissionName(about, each)).filter((name) => !held.has(name));
    return { user: flat(user), permission: flat(choices[random(choices.length)]!), allowed };
  });
  return { questions: shuffled(questions), holdings };
}

/** So that the processor cannot guess the next answer, nor where it lies in memory. */
export function shuffled<Q>(questions: Q[]): Q[] {
  const random = seeded(-3);
  for (let at = questions.length - 1; at > 0; at--) {
    const other = random(at + 1);
    [questions[at], questions[other]] = [questions[other]!, questions[at]!];
  }
  return questions;
}
