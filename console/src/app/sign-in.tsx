import { type ReactNode, useState } from "react";
import { bearer } from "../api/http";
import { sendV4 } from "../api/v4";
import { useAction } from "../state/load";
import { signIn } from "../state/session";
import { Button } from "../ui/button";
import { TextField } from "../ui/fields";
import { ErrorNotice } from "../ui/notice";
import { Logo } from "./logo";

async function trySecret(secret: string): Promise<void> {
  const { error } = await sendV4(null, bearer(secret));
  if (error) throw error.status === 401 ? new Error("This server does not accept that secret.") : error;
  signIn(secret);
}

export function SignIn(): ReactNode {
  const [secret, setSecret] = useState("");
  const { run, error, isBusy } = useAction();
  return (
    <main className="sign-in">
      <Logo />
      <form
        className="card stack"
        onSubmit={(event) => {
          event.preventDefault();
          run(() => trySecret(secret.trim()));
        }}
      >
        <h1>Open a database</h1>
        <TextField
          label="Secret"
          type="password"
          required
          autoFocus
          value={secret}
          onChange={setSecret}
          hint="A key or a token. It picks the database, and is kept only in this tab."
        />
        <ErrorNotice error={error} />
        <Button type="submit" look="primary" aria-busy={isBusy}>
          Sign in
        </Button>
      </form>
      <p className="muted">
        First time here? The server printed its root secret when it first started, and keeps it in{" "}
        <code>data/root-secret</code> unless <code>REWILD_ROOT_SECRET</code> is set.
      </p>
    </main>
  );
}
