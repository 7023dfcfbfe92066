import { KeyRound, Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { type Definition, definitionOf } from "../api/definitions";
import { v4 } from "../api/v4";
import { pageOf, readPage } from "../documents/document";
import { fql } from "../fql/build";
import { formatDate } from "../fql/times";
import { listAt, nameOf, textAt } from "../fql/values";
import { type Action, useAction, useLoad } from "../state/load";
import { Button } from "../ui/button";
import { DeleteButton } from "../ui/delete-button";
import { Empty, ErrorNotice, Loaded } from "../ui/notice";
import { Badge, Page } from "../ui/page";
import { type PageOf, Pager, usePaging } from "../ui/pager";
import { Table } from "../ui/table";
import { Moment } from "../ui/value";
import { NewKey } from "./new-key";

async function listKeys(cursor: string | null): Promise<PageOf<Definition>> {
  const { items, next } = readPage(await v4(fql`Map(${pageOf(fql`Keys()`, cursor)}, ref => Get(ref))`));
  return { items: items.map(definitionOf), next };
}

export function KeysPage(): ReactNode {
  const paging = usePaging();
  const keys = useLoad(listKeys, paging.cursor);
  const [isCreating, setCreating] = useState(false);
  const action = useAction();
  const create = (
    <Button look="primary" icon={Plus} onClick={() => setCreating(true)}>
      New key
    </Button>
  );
  return (
    <Page title="Keys" actions={keys.data && create}>
      <ErrorNotice error={action.error} />
      <Loaded from={keys} what="keys">
        {(page) =>
          page.items.length === 0 && paging.cursor === null ? (
            <Empty icon={KeyRound} title="No keys yet">
              Give each app a key of its own, with no more rights than it needs.
            </Empty>
          ) : (
            <>
              <Table label="Keys" columns={["Name", "Role", "Database", "Id", "Changed", "Expires", ""]}>
                {page.items.map((key) => (
                  <KeyRow key={key.name} definition={key} action={action} />
                ))}
              </Table>
              <Pager paging={paging} page={page} />
            </>
          )
        }
      </Loaded>
      {isCreating && <NewKey onClose={() => setCreating(false)} />}
    </Page>
  );
}

function KeyRow({ definition, action }: { definition: Definition; action: Action }): ReactNode {
  const { name: id, ts, fields } = definition;
  const name = textAt(fields, "data", "name") || textAt(fields, "name");
  const ttl = textAt(fields, "ttl", "@ts");
  return (
    <tr>
      <td>{name || <span className="muted">Unnamed</span>}</td>
      <td>
        {listAt(fields, "role")
          .map(nameOf)
          .map((role) => (
            <Badge key={role} tone={role === "admin" ? "warning" : undefined}>
              {role}
            </Badge>
          ))}
      </td>
      <td>
        {fields.has("database") ? nameOf(fields.get("database")) : <span className="muted">This one</span>}
      </td>
      <td className="mono muted">{id}</td>
      <td className="muted">
        <Moment ts={ts} />
      </td>
      <td className="muted">{ttl ? formatDate(new Date(ttl)) : "Never"}</td>
      <td className="end">
        <DeleteButton
          noun="key"
          target={{ ...definition, name: name || id }}
          consequence="Its secret stops working at once, also here if you signed in with it."
          action={action}
        />
      </td>
    </tr>
  );
}
