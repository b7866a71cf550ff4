import type { VNode } from 'preact';
import { AuditPage } from '../pages/audit/AuditPage';
import { GrantsPage } from '../pages/grants/GrantsPage';
import { ImportPage } from '../pages/import/ImportPage';
import { KeysPage } from '../pages/keys/KeysPage';
import { NamesPage } from '../pages/names/NamesPage';
import { ReviewPage } from '../pages/review/ReviewPage';
import { SettingsPage } from '../pages/settings/SettingsPage';
import { SsoPage } from '../pages/sso/SsoPage';
import { TrustsPage } from '../pages/trusts/TrustsPage';
import { WhyPage } from '../pages/why/WhyPage';
import type { IconName } from '../ui/Icon';

interface Entry {
  id: string;
  title: string;
  icon: IconName;
  draw: (query: URLSearchParams) => VNode;
}

export const PAGES: Entry[] = [
  { id: 'trusts', title: 'Trusts', icon: 'trusts', draw: (query) => <TrustsPage query={query} /> },
  { id: 'users', title: 'Users', icon: 'user', draw: (query) => <NamesPage kind="user" query={query} /> },
  { id: 'roles', title: 'Roles', icon: 'role', draw: (query) => <NamesPage kind="role" query={query} /> },
  {
    id: 'permissions',
    title: 'Permissions',
    icon: 'permission',
    draw: (query) => <NamesPage kind="permission" query={query} />,
  },
  { id: 'grants', title: 'Grants', icon: 'grants', draw: (query) => <GrantsPage query={query} /> },
  { id: 'import', title: 'Import', icon: 'table', draw: () => <ImportPage /> },
  { id: 'why', title: 'Check access', icon: 'why', draw: (query) => <WhyPage query={query} /> },
  { id: 'review', title: 'Access review', icon: 'review', draw: () => <ReviewPage /> },
  { id: 'audit', title: 'Audit trail', icon: 'audit', draw: () => <AuditPage /> },
  { id: 'sso', title: 'Sign-in', icon: 'sso', draw: () => <SsoPage /> },
  { id: 'keys', title: 'Keys', icon: 'keys', draw: () => <KeysPage /> },
  { id: 'settings', title: 'Settings', icon: 'settings', draw: () => <SettingsPage /> },
];
