import { escapeControls } from "@server/udf/v4/text";
import type { MouseEvent, ReactNode } from "react";
import { href, visit } from "../state/route";
import { Table } from "../ui/table";
import { InlineValue, Moment } from "../ui/value";
import type { Doc } from "./document";

const MAX_COLUMNS = 30;

export function DocumentTable({ docs, at }: { docs: readonly Doc[]; at?: string }): ReactNode {
  const keys = [...new Set(docs.flatMap(({ members }) => [...members.keys()]))].slice(0, MAX_COLUMNS);
  return (
    <Table label="Documents" columns={["Id", ...keys.map(escapeControls), "Changed"]}>
      {docs.map(({ collection, id, ts, members }, row) => {
        const address = href(["collections", collection, id], { at });
        const open = ({ target }: MouseEvent): void => {
          if (!(target as Element).closest("a") && getSelection()?.isCollapsed) visit(address);
        };
        return (
          <tr key={row} className="opens" onClick={open}>
            <td className="mono">
              <a href={address}>{id}</a>
            </td>
            {keys.map((key) => {
              const value = members.get(key);
              return <td key={key}>{value !== undefined && <InlineValue value={value} />}</td>;
            })}
            <td className="muted">
              <Moment ts={ts} />
            </td>
          </tr>
        );
      })}
    </Table>
  );
}
