import { Trash2 } from "lucide-react";
import type { ReactNode } from "react";
import { type Definition, unlessChanged } from "../api/definitions";
import { v4 } from "../api/v4";
import { fql } from "../fql/build";
import { type Action, refresh } from "../state/load";
import { announce, confirm } from "../state/prompts";
import { moveOn } from "../state/route";
import { IconButton } from "./button";

interface Props {
  readonly noun: string;
  readonly target: Pick<Definition, "name" | "ref" | "ts">;
  readonly consequence: string;
  /** Its name must be typed first. */
  readonly holdsData?: boolean;
  /** Where to go afterwards. */
  readonly then?: string;
  readonly action: Action;
}

export function DeleteButton({ noun, target, consequence, holdsData, then, action }: Props): ReactNode {
  async function remove(): Promise<void> {
    const phrase = holdsData ? target.name : undefined;
    const title = `Delete the ${noun} ${target.name}?`;
    if (!(await confirm({ title, message: consequence, action: "Delete", phrase }))) return;
    await v4(unlessChanged(target, fql`Delete(${target.ref})`));
    announce(`Deleted the ${noun}`);
    if (then !== undefined) moveOn(then);
    refresh();
  }
  return (
    <IconButton icon={Trash2} label={`Delete ${noun} ${target.name}`} onClick={() => action.run(remove)} />
  );
}
