import { Database, Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { listDefinitions } from "../api/definitions";
import { v4 } from "../api/v4";
import { fql } from "../fql/build";
import { refresh, useAction, useLoad } from "../state/load";
import { announce } from "../state/prompts";
import { href } from "../state/route";
import { database } from "../state/session";
import { Button } from "../ui/button";
import { DeleteButton } from "../ui/delete-button";
import { TextField } from "../ui/fields";
import { FormDialog } from "../ui/form-dialog";
import { Empty, ErrorNotice, Loaded } from "../ui/notice";
import { Page } from "../ui/page";
import { Table } from "../ui/table";
import { Moment } from "../ui/value";
import { childPath } from "./database-switcher";

export function DatabasesPage(): ReactNode {
  const children = useLoad(listDefinitions, "databases");
  const [isCreating, setCreating] = useState(false);
  const action = useAction();
  const create = (
    <Button look="primary" icon={Plus} onClick={() => setCreating(true)}>
      New database
    </Button>
  );
  return (
    <Page title="Databases" actions={children.data && create}>
      <ErrorNotice error={action.error} />
      <Loaded from={children} what="databases">
        {(all) =>
          all.length === 0 ? (
            <Empty icon={Database} title="No child databases yet">
              Each has its own collections, roles and GraphQL schema, and sees neither its parent nor its
              peers.
            </Empty>
          ) : (
            <Table label="Child databases" columns={["Name", "Changed", ""]}>
              {all.map((child) => (
                <tr key={child.name}>
                  <td>
                    <a href={href([], { db: childPath(database, child.name) })}>{child.name}</a>
                  </td>
                  <td className="muted">
                    <Moment ts={child.ts} />
                  </td>
                  <td className="end">
                    <DeleteButton
                      noun="database"
                      target={child}
                      consequence="All its documents, history, keys and child databases go with it. This cannot be undone."
                      holdsData
                      action={action}
                    />
                  </td>
                </tr>
              ))}
            </Table>
          )
        }
      </Loaded>
      {isCreating && <NewDatabase onClose={() => setCreating(false)} />}
    </Page>
  );
}

function NewDatabase({ onClose }: { onClose: () => void }): ReactNode {
  const [name, setName] = useState("");
  async function create(): Promise<void> {
    await v4(fql`CreateDatabase({ name: ${name} })`);
    announce(`Created ${name}`);
    refresh();
    onClose();
  }
  return (
    <FormDialog title="New database" action="Create" onSubmit={create} onClose={onClose}>
      <TextField label="Name" required value={name} onChange={setName} />
    </FormDialog>
  );
}
