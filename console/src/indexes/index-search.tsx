import { isArray } from "@server/values/value";
import { Search, SearchX } from "lucide-react";
import { type ReactNode, useState } from "react";
import { DocumentTable } from "../documents/document-table";
import { refresh, useLoad } from "../state/load";
import { Button } from "../ui/button";
import { TextField } from "../ui/fields";
import { Empty, Loaded } from "../ui/notice";
import { Pager, usePaging } from "../ui/pager";
import { Table } from "../ui/table";
import { InlineValue } from "../ui/value";
import type { Index } from "./index-model";
import { describeTerm, type Matches, searchIndex } from "./search";

export function IndexSearch({ index }: { index: Index }): ReactNode {
  const [typed, setTyped] = useState(index.terms.map(() => ""));
  const [terms, setTerms] = useState<string[]>();
  if (index.terms.length === 0) return <Results index={index} terms={[]} />;
  return (
    <>
      <form
        className="bar search"
        onSubmit={(event) => {
          event.preventDefault();
          setTerms(typed);
          refresh();
        }}
      >
        {typed.map((text, position) => (
          <TextField
            key={position}
            label={index.terms[position] ?? ""}
            hint={text ? describeTerm(text) : 'Text, 42, true or Ref(Collection("…"), "id")'}
            value={text}
            onChange={(next) => setTyped(typed.with(position, next))}
          />
        ))}
        <Button type="submit" look="primary" icon={Search}>
          Search
        </Button>
      </form>
      {terms ? (
        <Results key={JSON.stringify(terms)} index={index} terms={terms} />
      ) : (
        <Empty icon={Search} title="Search by terms">
          An index finds the documents whose terms match exactly.
        </Empty>
      )}
    </>
  );
}

function Results({ index, terms }: { index: Index; terms: string[] }): ReactNode {
  const paging = usePaging();
  const { origin } = index;
  const [name, collection] = "method" in origin ? [origin.method, origin.collection] : [index.name, null];
  const matches = useLoad(searchIndex, name, collection, paging.cursor, ...terms);
  if (matches.data?.items.length === 0 && paging.cursor === null)
    return <Empty icon={SearchX} title="No matches" />;
  return (
    <>
      <Loaded from={matches} what="the index">
        {(found) => <MatchTable index={index} matches={found} />}
      </Loaded>
      <Pager paging={paging} page={matches.data} />
    </>
  );
}

function MatchTable({ index, matches }: { index: Index; matches: Matches }): ReactNode {
  if (matches.shape === "documents") return <DocumentTable docs={matches.items} />;
  return (
    <Table label="Matches" columns={index.values.length > 0 ? index.values : ["ref"]}>
      {matches.items.map((item, row) => (
        <tr key={row}>
          {(isArray(item) && index.values.length > 1 ? item : [item]).map((value, column) => (
            <td key={column}>
              <InlineValue value={value} />
            </td>
          ))}
        </tr>
      ))}
    </Table>
  );
}
