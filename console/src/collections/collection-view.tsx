import { FilePlus, History, Plus, RefreshCw, Settings2 } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { Definition } from "../api/definitions";
import { type Doc, pageOf, readDocuments } from "../documents/document";
import { DocumentDrawer } from "../documents/document-drawer";
import { DocumentForm } from "../documents/document-form";
import { DocumentTable } from "../documents/document-table";
import { fql } from "../fql/build";
import { formatDate } from "../fql/times";
import { refresh, useAction, useLoad } from "../state/load";
import { href, useRoute, visit } from "../state/route";
import { Button, IconButton } from "../ui/button";
import { DeleteButton } from "../ui/delete-button";
import { Dialog } from "../ui/dialog";
import { Empty, ErrorNotice, Loaded } from "../ui/notice";
import { Page } from "../ui/page";
import { type PageOf, Pager, usePaging } from "../ui/pager";
import { CollectionDialog } from "./collection-dialog";
import { TimeBar } from "./time-bar";

const NEW = "new";
const BEFORE_HISTORY = /less than minimum allowed timestamp (.+)\.$/;

function readCollection(name: string, cursor: string | null, at: string | null): Promise<PageOf<Doc>> {
  return readDocuments(pageOf(fql`Documents(Collection(${name}))`, cursor), at);
}

export function CollectionView({ collection }: { collection: Definition }): ReactNode {
  const { name } = collection;
  const { path, options } = useRoute();
  const [id, at] = [path[2], options.get("at") ?? undefined];
  const [isConfiguring, setConfiguring] = useState(false);
  const action = useAction();
  const here = href(["collections", name]);

  const actions = (
    <>
      <IdSearch collection={name} at={at} />
      {at ? (
        <a className="button" href={here}>
          Back to now
        </a>
      ) : (
        <>
          <Button
            icon={History}
            onClick={() => visit(href(["collections", name], { at: new Date().toISOString() }))}
          >
            Time travel
          </Button>
          <Button look="primary" icon={Plus} onClick={() => visit(href(["collections", name, NEW]))}>
            New document
          </Button>
        </>
      )}
    </>
  );
  const tools = (
    <div className="row tight">
      <IconButton icon={RefreshCw} label="Refresh" onClick={refresh} />
      <IconButton icon={Settings2} label="Collection settings" onClick={() => setConfiguring(true)} />
      <DeleteButton
        noun="collection"
        target={collection}
        consequence="All its documents, their history and its indexes go with it. This cannot be undone."
        holdsData
        then={href(["collections"])}
        action={action}
      />
    </div>
  );
  return (
    <Page title={name} beside={tools} actions={actions}>
      {at && <TimeBar collection={name} at={at} />}
      <ErrorNotice error={action.error} />
      <Documents key={at} collection={name} at={at} />
      {id !== undefined && id !== NEW && <DocumentDrawer collection={name} id={id} />}
      {id === NEW && (
        <Dialog title={`New document in ${name}`} shape="drawer" onClose={() => visit(here)}>
          <DocumentForm collection={name} />
        </Dialog>
      )}
      {isConfiguring && (
        <CollectionDialog key={collection.ts} collection={collection} onClose={() => setConfiguring(false)} />
      )}
    </Page>
  );
}

function Documents({ collection, at }: { collection: string; at: string | undefined }): ReactNode {
  const paging = usePaging();
  const page = useLoad(readCollection, collection, paging.cursor, at ?? null);
  const isBlank = page.data?.items.length === 0 && paging.cursor === null;
  const [, floor] = (page.state === "failed" && BEFORE_HISTORY.exec(page.error.message)) || [];
  if (floor !== undefined)
    return (
      <Empty icon={History} title="The history does not go back that far">
        It begins on {formatDate(new Date(floor))}. The collection's settings say how much is kept from now
        on.
      </Empty>
    );
  if (isBlank)
    return (
      <Empty icon={at ? History : FilePlus} title={at ? "No documents at that time" : "No documents yet"}>
        {at ? "Pick a later moment." : "Create one here, with a GraphQL mutation, or in the shell."}
      </Empty>
    );
  return (
    <>
      <Loaded from={page} what="the documents">
        {({ items }) => <DocumentTable docs={items} at={at} />}
      </Loaded>
      <Pager paging={paging} page={page.data} />
    </>
  );
}

function IdSearch({ collection, at }: { collection: string; at: string | undefined }): ReactNode {
  const [id, setId] = useState("");
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        visit(href(["collections", collection, id.trim()], { at }));
      }}
    >
      <input
        type="search"
        className="short"
        placeholder="Open by id"
        aria-label="Open a document by id"
        required
        pattern="\s*\d+\s*"
        value={id}
        onChange={(event) => setId(event.target.value)}
      />
    </form>
  );
}
