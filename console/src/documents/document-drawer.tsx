import { FileX } from "lucide-react";
import type { ReactNode } from "react";
import { formatDate } from "../fql/times";
import { literalOf } from "../fql/values";
import { useAction, useLoad } from "../state/load";
import { href, useRoute, visit } from "../state/route";
import { CopyButton } from "../ui/copy-button";
import { DeleteButton } from "../ui/delete-button";
import { Dialog } from "../ui/dialog";
import { Empty, ErrorNotice, Loaded, Notice } from "../ui/notice";
import { Facts, Tabs } from "../ui/page";
import { Moment, ValueTree } from "../ui/value";
import { type Doc, findDocument } from "./document";
import { DocumentForm } from "./document-form";
import { Timeline } from "./timeline";

export function DocumentDrawer({ collection, id }: { collection: string; id: string }): ReactNode {
  const { options } = useRoute();
  const at = options.get("at") ?? undefined;
  const views = at ? ["Fields", "History"] : ["Fields", "Edit", "History"];
  const view = views.find((each) => each.toLowerCase() === options.get("view")) ?? "Fields";
  const link = (name: string): string =>
    href(["collections", collection, id], { at, view: name.toLowerCase() });
  const found = useLoad(findDocument, collection, id, at ?? null);
  const title = (
    <>
      {collection} <span className="mono muted">{id}</span>
    </>
  );
  const toHistory = (
    <a className="button" href={link("History")}>
      See its history
    </a>
  );
  return (
    <Dialog title={title} shape="drawer" onClose={() => visit(href(["collections", collection], { at }))}>
      <Tabs current={view} tabs={views.map((name) => [name, link(name)])} />
      {view === "History" ? (
        <Timeline key={id} collection={collection} id={id} />
      ) : (
        <Loaded from={found} what="the document">
          {(doc) => {
            if (!doc)
              return (
                <Empty
                  icon={FileX}
                  title={at ? "No such document at that time" : "No such document"}
                  action={toHistory}
                >
                  If it was deleted, it may be restored from its history.
                </Empty>
              );
            if (view === "Edit") return <DocumentForm key={doc.ts} collection={collection} doc={doc} />;
            return <DocumentFields doc={doc} at={at} />;
          }}
        </Loaded>
      )}
    </Dialog>
  );
}

function DocumentFields({ doc, at }: { doc: Doc; at: string | undefined }): ReactNode {
  const action = useAction();
  return (
    <>
      <div className="content stack">
        {at && <Notice tone="warning">As it was on {formatDate(new Date(at))}.</Notice>}
        <ErrorNotice error={action.error} />
        {doc.members.size > 0 ? <ValueTree value={doc.data} /> : <p className="muted">It has no fields.</p>}
      </div>
      <footer>
        <Facts facts={{ Changed: <Moment ts={doc.ts} />, Expires: doc.ttl }} />
        <CopyButton label="Copy ref" text={literalOf(doc.ref)} />
        {!at && (
          <DeleteButton
            noun="document"
            target={{ ...doc, name: doc.id }}
            consequence="Its password and tokens go with it. Its fields can be restored for as long as the collection keeps history."
            then={href(["collections", doc.collection])}
            action={action}
          />
        )}
      </footer>
    </>
  );
}
