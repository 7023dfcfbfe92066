import type { Value } from "@server/values/value";
import { type ReactNode, useState } from "react";
import { v4 } from "../api/v4";
import { fql, objectOf } from "../fql/build";
import { refresh } from "../state/load";
import { announce } from "../state/prompts";
import { href, moveOn } from "../state/route";
import { TextField } from "../ui/fields";
import { FormDialog } from "../ui/form-dialog";
import { NameField } from "../ui/name-field";

/** From a list such as `data.year desc, ref`. */
function columnsOf(list: string): Value[] {
  const names = list.split(",").map((each) => each.trim());
  return names.filter(Boolean).map((each) => {
    const path = each.replace(/ desc$/i, "").trim();
    return objectOf({ field: path.split("."), reverse: path === each ? undefined : true });
  });
}

export function NewIndex({ onClose }: { onClose: () => void }): ReactNode {
  const [name, setName] = useState("");
  const [source, setSource] = useState("");
  const [terms, setTerms] = useState("");
  const [values, setValues] = useState("");
  const [unique, setUnique] = useState(false);

  async function create(): Promise<void> {
    const columns = { terms: columnsOf(terms), values: columnsOf(values) };
    await v4(fql`CreateIndex(${objectOf({ name, source: fql`Collection(${source})`, ...columns, unique })})`);
    announce(`Created ${name}`);
    moveOn(href(["indexes", name]));
    refresh();
  }

  return (
    <FormDialog title="New index" action="Create" onSubmit={create} onClose={onClose}>
      <TextField label="Name" required value={name} onChange={setName} />
      <NameField label="Source" kind="collections" value={source} onChange={setSource} />
      <TextField
        label="Terms"
        placeholder="data.email"
        hint="The fields to search by, with commas between them."
        value={terms}
        onChange={setTerms}
      />
      <TextField
        label="Values"
        placeholder="data.year desc, ref"
        hint="The fields to sort by and return. Without any, it returns refs."
        value={values}
        onChange={setValues}
      />
      <label className="row">
        <input type="checkbox" checked={unique} onChange={(event) => setUnique(event.target.checked)} />
        No two documents may have the same terms and values
      </label>
    </FormDialog>
  );
}
