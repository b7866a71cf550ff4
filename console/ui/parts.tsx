import type { ComponentChildren, VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { Icon, type IconName } from './Icon';

interface Titled {
  title: string;
  lead?: ComponentChildren;
  actions?: ComponentChildren;
  children?: ComponentChildren;
}

function Heading({ as: Title, title, lead, actions }: Titled & { as: 'h1' | 'h2' }): VNode {
  return (
    <header class="heading">
      <div>
        <Title>{title}</Title>
        {lead && <p>{lead}</p>}
      </div>
      <div class="actions">{actions}</div>
    </header>
  );
}

export function Page({ children, ...heading }: Titled): VNode {
  useEffect(() => void (document.title = `${heading.title} · cttm console`), [heading.title]);
  return (
    <>
      <Heading as="h1" {...heading} />
      {children}
    </>
  );
}

export function Card({ children, ...heading }: Titled): VNode {
  return (
    <section class="card" aria-label={heading.title}>
      <Heading as="h2" {...heading} />
      {children}
    </section>
  );
}

export type Tone = 'good' | 'warn' | 'bad' | 'plain';

export function Badge({ tone = 'plain', children }: { tone?: Tone; children: ComponentChildren }): VNode {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export function Notice({ tone, children }: { tone: Tone; children: ComponentChildren }): VNode {
  return (
    <div class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : 'note'}>
      {children}
    </div>
  );
}

export function Failure({ error }: { error: Error | undefined }): VNode | null {
  return error ? <Notice tone="bad">{error.message}</Notice> : null;
}

export function Empty({ icon, children }: { icon?: IconName; children: ComponentChildren }): VNode {
  return (
    <div class="empty">
      {icon && <Icon name={icon} />}
      <p>{children}</p>
    </div>
  );
}
