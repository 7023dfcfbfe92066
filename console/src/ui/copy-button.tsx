import { Copy } from "lucide-react";
import type { ReactNode } from "react";
import { announce } from "../state/prompts";
import { IconButton } from "./button";

/** Browsers lend their clipboard only to pages on https or localhost. */
export function CopyButton({ text, label }: { text: string; label: string }): ReactNode {
  if (!isSecureContext) return null;
  const copy = (): void =>
    void navigator.clipboard.writeText(text).then(
      () => announce("Copied"),
      () => announce("The browser did not allow copying"),
    );
  return <IconButton icon={Copy} label={label} onClick={copy} />;
}
