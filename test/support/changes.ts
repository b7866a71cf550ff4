export const create = (...names: string[]) => names.map((name) => ({ op: 'create' as const, name }));
export const grant = (what: string, to: string) => ({ op: 'grant' as const, what, to });
