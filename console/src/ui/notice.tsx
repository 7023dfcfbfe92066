import { CircleAlert, Info, Lock, type LucideIcon, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { CONFLICT } from "../api/definitions";
import { ApiError } from "../api/http";
import { type Loading, refresh } from "../state/load";
import { signOut } from "../state/session";
import { Button } from "./button";

const ICONS = { info: Info, warning: TriangleAlert, error: CircleAlert };

export function Notice(props: {
  tone: keyof typeof ICONS;
  action?: ReactNode;
  children: ReactNode;
}): ReactNode {
  const Icon = ICONS[props.tone];
  return (
    <div className={`notice ${props.tone}`} role={props.tone === "error" ? "alert" : "note"}>
      <Icon aria-hidden />
      <div>{props.children}</div>
      {props.action}
    </div>
  );
}

export function ErrorNotice({ error }: { error: Error | undefined }): ReactNode {
  if (!error) return null;
  const action = error.message === CONFLICT && <Button onClick={refresh}>Load latest</Button>;
  return (
    <Notice tone="error" action={action}>
      {error.message}
    </Notice>
  );
}

interface EmptyProps {
  readonly icon: LucideIcon;
  readonly title: string;
  readonly action?: ReactNode;
  readonly children?: ReactNode;
}

export function Empty({ icon: Icon, title, action, children }: EmptyProps): ReactNode {
  return (
    <div className="empty">
      <Icon aria-hidden />
      <h2>{title}</h2>
      {children && <p>{children}</p>}
      {action && <div className="row">{action}</div>}
    </div>
  );
}

/** @param what completes "This secret may not read …" */
export function Failure({ error, what }: { error: Error; what: string }): ReactNode {
  const status = error instanceof ApiError ? error.status : 0;
  const changeSecret = <Button onClick={signOut}>Use another secret</Button>;
  if (status === 403)
    return (
      <Empty icon={Lock} title={`This secret may not read ${what}`} action={changeSecret}>
        Its roles do not grant that. GraphQL and the shell work with any secret, and an admin key opens
        everything.
      </Empty>
    );
  if (status === 401)
    return (
      <Empty icon={Lock} title="The secret is not accepted" action={changeSecret}>
        It may have expired or been deleted, or the database may be gone.
      </Empty>
    );
  return (
    <Empty
      icon={CircleAlert}
      title={`Could not load ${what}`}
      action={<Button onClick={refresh}>Try again</Button>}
    >
      {error.message}
    </Empty>
  );
}

export function Spinner(): ReactNode {
  return <div className="spinner" role="progressbar" aria-label="Loading" />;
}

export function Loaded<T>(props: {
  from: Loading<T>;
  what: string;
  children: (data: T) => ReactNode;
}): ReactNode {
  const { from, what, children } = props;
  if (from.state === "waiting") return <Spinner />;
  return from.state === "failed" ? <Failure error={from.error} what={what} /> : children(from.data);
}
