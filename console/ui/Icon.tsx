import type { VNode } from 'preact';

const PATHS = {
  trusts: 'M3 12a6 6 0 1 0 12 0 6 6 0 1 0-12 0M9 12a6 6 0 1 0 12 0 6 6 0 1 0-12 0',
  user: 'M8 8a4 4 0 1 0 8 0 4 4 0 1 0-8 0M5 20c1-6 13-6 14 0',
  role: 'M9 3h6v6H9zM3 15h6v6H3zM15 15h6v6h-6zM12 9v3M6 15v-3h12v3',
  permission: 'M12 3l8 3v6c0 4-3 8-8 9-5-1-8-5-8-9V6zM9 12l2 2 4-4',
  grants: 'M4 8h15M15 4l4 4-4 4M20 16H5M9 12l-4 4 4 4',
  why: 'M3 12a9 9 0 1 0 18 0 9 9 0 1 0-18 0M9.500 9.500c0-3 5-3 5 0 0 2-2.500 2-2.500 4M12 17v.01',
  table: 'M4 5h16v14H4zM4 10h16M10 5v14',
  review: 'M6 3h12v18H6zM9 8h6M9 15l2 2 4-4',
  audit: 'M3 12a9 9 0 1 0 18 0 9 9 0 1 0-18 0M12 7v5l3 2',
  sso: 'M14 4h5v16h-5M3 12h11M10 8l4 4-4 4',
  keys: 'M3 16a4 4 0 1 0 8 0 4 4 0 1 0-8 0M10 13l10-9M17 7l3 3M14 10l2 2',
  settings: 'M4 7h9M17 7h3M4 17h3M11 17h9M13 7a2 2 0 1 0 4 0 2 2 0 1 0-4 0M7 17a2 2 0 1 0 4 0 2 2 0 1 0-4 0',
  invitations: 'M3 6h18v12H3zM3 7l9 6 9-6',
  outside: 'M11 5H5v14h14v-6M14 4h6v6M20 4l-9 9',
  attributes: 'M3 4h8l10 10-7 7L3 11zM8 8v.01',
  catalog: 'M12 3l9 5-9 5-9-5zM3 12.500l9 5 9-5M3 17l9 5 9-5',
  resources: 'M3 6h6l2 2h10v11H3z',
  apps: 'M3 5h18v14H3zM3 9h18',
  file: 'M6 3h8l4 4v14H6zM9 12h6M9 16h6',
  plus: 'M12 5v14M5 12h14',
  cross: 'M6 6l12 12M18 6L6 18',
  tick: 'M5 13l4 4L19 7',
  menu: 'M4 7h16M4 12h16M4 17h16',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
