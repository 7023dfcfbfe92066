import { Table2 } from "lucide-react";
import type { ReactNode } from "react";
import { listDefinitions } from "../api/definitions";
import { useLoad } from "../state/load";
import { href, useRoute, visit } from "../state/route";
import { Browser } from "../ui/browser";
import { CollectionDialog } from "./collection-dialog";
import { CollectionView } from "./collection-view";

export function CollectionsPage(): ReactNode {
  const { path } = useRoute();
  return (
    <Browser
      title="Collections"
      noun="collection"
      icon={Table2}
      items={useLoad(listDefinitions, "collections")}
      introduction="A collection holds documents. Importing a GraphQL schema makes one for each type, or you can make one here."
      detail={(collection) => <CollectionView key={collection.name} collection={collection} />}
      newDialog={<CollectionDialog onClose={() => visit(href(path))} />}
    />
  );
}
