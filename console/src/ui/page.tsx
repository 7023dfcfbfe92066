import type { ReactNode } from "react";
import { database } from "../state/session";

interface Props {
  readonly title: string;
  /** Shown right after the title. */
  readonly beside?: ReactNode;
  readonly actions?: ReactNode;
  readonly children: ReactNode;
}

export function Page({ title, beside, actions, children }: Props): ReactNode {
  return (
    <section className="page">
      <header>
        {database && <span className="crumb">{database} /</span>}
        <h1>{title}</h1>
        {beside}
        <div className="row actions">{actions}</div>
      </header>
      {children}
    </section>
  );
}

export function Badge(props: {
  tone?: "accent" | "warning" | "error" | "info";
  children: ReactNode;
}): ReactNode {
  return <span className={`badge ${props.tone ?? ""}`}>{props.children}</span>;
}

/** Links to the views of one thing. */
export function Tabs(props: {
  current: string;
  tabs: readonly (readonly [label: string, href: string])[];
}): ReactNode {
  return (
    <nav className="tabs" aria-label="Views">
      {props.tabs.map(([label, address]) => (
        <a key={label} href={address} aria-current={label === props.current ? "page" : undefined}>
          {label}
        </a>
      ))}
    </nav>
  );
}

export function Facts({ facts }: { facts: Record<string, ReactNode> }): ReactNode {
  return (
    <dl className="facts">
      {Object.entries(facts).map(
        ([label, fact]) =>
          fact && (
            <div key={label}>
              <dt>{label}</dt>
              <dd>{fact}</dd>
            </div>
          ),
      )}
    </dl>
  );
}
