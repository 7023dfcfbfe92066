import { DatabaseZap } from "lucide-react";
import { type ReactNode, Suspense, useEffect } from "react";
import { isAdminKey } from "../api/access";
import { ApiError } from "../api/http";
import { useLoad } from "../state/load";
import { href, useRoute } from "../state/route";
import { database, secret, signOut } from "../state/session";
import { Button } from "../ui/button";
import { Empty, Failure, Spinner } from "../ui/notice";
import { Prompts } from "../ui/prompts";
import { Boundary } from "./boundary";
import { IsAdmin } from "./is-admin";
import { pageAt } from "./pages";
import { Sidebar } from "./sidebar";
import { SignIn } from "./sign-in";

export function App(): ReactNode {
  return secret === null ? <SignIn /> : <Workspace />;
}

function Workspace(): ReactNode {
  const { path } = useRoute();
  const { label, Screen } = pageAt(path[0]);
  const access = useLoad(isAdminKey);
  useEffect(() => {
    document.title = [label, database, "Rewild"].filter(Boolean).join(" · ");
  }, [label]);

  const isRefused = access.state === "failed" && access.error instanceof ApiError;
  return (
    <IsAdmin value={access.data === true}>
      <div className="workspace">
        <Button className="button skip" onClick={() => document.querySelector("main")?.focus()}>
          Skip to the page
        </Button>
        <Sidebar />
        <main tabIndex={-1}>
          {access.state === "waiting" && <Spinner />}
          {isRefused &&
            (database ? <NoSuchDatabase /> : <Failure error={access.error} what="the database" />)}
          {access.state !== "waiting" && !isRefused && (
            <Boundary key={label}>
              <Suspense fallback={<Spinner />}>
                <Screen />
              </Suspense>
            </Boundary>
          )}
        </main>
      </div>
      <Prompts />
    </IsAdmin>
  );
}

function NoSuchDatabase(): ReactNode {
  const action = (
    <>
      <a className="button primary" href={href([], { db: "" })}>
        Open the secret's own database
      </a>
      <Button onClick={signOut}>Use another secret</Button>
    </>
  );
  return (
    <Empty icon={DatabaseZap} title={`The database ${database} cannot be opened`} action={action}>
      It does not exist, or the secret is not an admin key of its parent.
    </Empty>
  );
}
