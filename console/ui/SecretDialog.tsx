import type { ComponentChildren, VNode } from 'preact';
import { Copyable } from './Copyable';
import { Dialog } from './Dialog';
import { Notice } from './parts';

interface Props {
  title: string;
  label: string;
  secret: string;
  /** What to do with it. */
  children: ComponentChildren;
}

/** Shows a key or a link for the only time. */
export function SecretDialog({ title, label, secret, children }: Props): VNode {
  return (
    <Dialog title={title}>
      <div class="fields">
        <Notice tone="warn">Copy it now. It is not stored, and cannot be shown again.</Notice>
        <Copyable label={label} value={secret} />
        {children}
      </div>
    </Dialog>
  );
}
