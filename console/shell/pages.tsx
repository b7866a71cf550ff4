import type { VNode } from 'preact';
import { AppsPage } from '../pages/apps/AppsPage';
import { SharingPage } from '../pages/attributes/SharingPage';
import { AuditPage } from '../pages/audit/AuditPage';
import { CatalogPage } from '../pages/catalog/CatalogPage';
import { GrantsPage } from '../pages/grants/GrantsPage';
import { ImportPage } from '../pages/import/ImportPage';
import { InvitationsPage } from '../pages/invitations/InvitationsPage';
import { KeysPage } from '../pages/keys/KeysPage';
import { NamesPage } from '../pages/names/NamesPage';
import { PolicyPage } from '../pages/policy/PolicyPage';
import { ResourcesPage } from '../pages/resources/ResourcesPage';
import { ReviewPage } from '../pages/review/ReviewPage';
import { SettingsPage } from '../pages/settings/SettingsPage';
import { SsoPage } from '../pages/sso/SsoPage';
import { TrustsPage } from '../pages/trusts/TrustsPage';
import { OutsidePage } from '../pages/users/OutsidePage';
import { WhyPage } from '../pages/why/WhyPage';
import type { IconName } from '../ui/Icon';

interface Entry {
  id: string;
  title: string;
  icon: IconName;
  /** The menu leaves a gap above it. */
  startsGroup?: true;
  /** It is in the menu only if the product has resource types. */
  needsResources?: true;
  draw: (query: URLSearchParams) => VNode;
}

export const PAGES: Entry[] = [
  { id: 'trusts', title: 'Trusts', icon: 'trusts', draw: (query) => <TrustsPage query={query} /> },
  {
    id: 'resources',
    title: 'Resources',
    icon: 'resources',
    needsResources: true,
    draw: (query) => <ResourcesPage query={query} />,
  },
  { id: 'outside', title: 'Roles elsewhere', icon: 'outside', draw: () => <OutsidePage /> },
  { id: 'attributes', title: 'Shared attributes', icon: 'attributes', draw: () => <SharingPage /> },
  {
    id: 'users',
    title: 'Users',
    icon: 'user',
    startsGroup: true,
    draw: (query) => <NamesPage kind="user" query={query} />,
  },
  { id: 'invitations', title: 'Invitations', icon: 'invitations', draw: () => <InvitationsPage /> },
  { id: 'roles', title: 'Roles', icon: 'role', draw: (query) => <NamesPage kind="role" query={query} /> },
  { id: 'catalog', title: 'Built-in roles', icon: 'catalog', draw: () => <CatalogPage /> },
  {
    id: 'permissions',
    title: 'Permissions',
    icon: 'permission',
    draw: (query) => <NamesPage kind="permission" query={query} />,
  },
  { id: 'grants', title: 'Grants', icon: 'grants', draw: (query) => <GrantsPage query={query} /> },
  { id: 'import', title: 'Import', icon: 'table', draw: () => <ImportPage /> },
  { id: 'why', title: 'Check access', icon: 'why', startsGroup: true, draw: (query) => <WhyPage query={query} /> },
  { id: 'review', title: 'Access review', icon: 'review', draw: () => <ReviewPage /> },
  { id: 'audit', title: 'Audit trail', icon: 'audit', draw: () => <AuditPage /> },
  { id: 'sso', title: 'Sign-in', icon: 'sso', startsGroup: true, draw: () => <SsoPage /> },
  { id: 'apps', title: 'App addresses', icon: 'apps', draw: () => <AppsPage /> },
  { id: 'keys', title: 'Keys', icon: 'keys', draw: () => <KeysPage /> },
  { id: 'policy', title: 'Policy file', icon: 'file', draw: () => <PolicyPage /> },
  { id: 'settings', title: 'Settings', icon: 'settings', draw: () => <SettingsPage /> },
];
