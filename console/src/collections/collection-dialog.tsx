import { parseLong, type Value } from "@server/values/value";
import { type ReactNode, useState } from "react";
import { type Definition, unlessChanged } from "../api/definitions";
import { v4 } from "../api/v4";
import { fql, objectOf } from "../fql/build";
import { sourceOf } from "../fql/layout";
import { refresh } from "../state/load";
import { announce, confirm } from "../state/prompts";
import { href, moveOn } from "../state/route";
import { Code } from "../ui/code";
import { TextField } from "../ui/fields";
import { FormDialog } from "../ui/form-dialog";

const DEFAULT_HISTORY_DAYS = 30n;

function daysOf(text: string): bigint | null {
  const days = text === "" ? null : parseLong(text);
  if (days === undefined) throw new Error(`${text} is not a whole number of days.`);
  return days;
}

function textOfDays(days: Value | undefined): string {
  return typeof days === "bigint" ? String(days) : "";
}

/** The settings of `collection`, or those of a new one. */
export function CollectionDialog({
  collection,
  onClose,
}: {
  collection?: Definition;
  onClose: () => void;
}): ReactNode {
  const oldHistory = textOfDays(collection ? collection.fields.get("history_days") : DEFAULT_HISTORY_DAYS);
  const [name, setName] = useState(collection?.name ?? "");
  const [history, setHistory] = useState(oldHistory);
  const [ttl, setTtl] = useState(textOfDays(collection?.fields.get("ttl_days")));

  async function save(): Promise<void> {
    const params = objectOf({ name, history_days: daysOf(history), ttl_days: daysOf(ttl) });
    const forgets = history !== "" && (oldHistory === "" || Number(history) < Number(oldHistory));
    const message = `Versions that were replaced more than ${history} days ago are lost for good.`;
    if (
      collection &&
      forgets &&
      !(await confirm({ title: "Keep less history?", message, action: "Shorten" }))
    )
      return;
    await v4(
      collection
        ? unlessChanged(collection, fql`Update(${collection.ref}, ${params})`)
        : fql`CreateCollection(${params})`,
    );
    announce(collection ? "Saved the settings" : `Created ${name}`);
    onClose();
    moveOn(href(["collections", name]));
    refresh();
  }

  const days = { inputMode: "numeric", pattern: "\\d*" } as const;
  return (
    <FormDialog
      title={collection ? `Settings of ${collection.name}` : "New collection"}
      action={collection ? "Save" : "Create"}
      shape={collection && "wide"}
      onSubmit={save}
      onClose={onClose}
    >
      <TextField
        label="Name"
        required
        value={name}
        onChange={setName}
        hint={
          collection &&
          name !== collection.name &&
          "A GraphQL schema or a function that uses the old name will fail."
        }
      />
      <div className="columns">
        <TextField
          label="Days of history"
          placeholder="For ever"
          {...days}
          value={history}
          onChange={setHistory}
        />
        <TextField
          label="Documents expire after (days)"
          placeholder="Never"
          {...days}
          value={ttl}
          onChange={setTtl}
        />
      </div>
      {collection && (
        <details>
          <summary>Definition</summary>
          <Code text={sourceOf(collection.fields)} />
        </details>
      )}
    </FormDialog>
  );
}
