import {
  Braces,
  Database,
  Fingerprint,
  KeyRound,
  ListOrdered,
  type LucideIcon,
  ShieldCheck,
  SquareFunction,
  SquareTerminal,
  Table2,
  Workflow,
} from "lucide-react";
import { type ComponentType, lazy } from "react";
import { CollectionsPage } from "../collections/collections-page";
import { DatabasesPage } from "../databases/databases-page";
import { FunctionsPage } from "../functions/functions-page";
import { IndexesPage } from "../indexes/indexes-page";
import { KeysPage } from "../security/keys-page";
import { ProvidersPage } from "../security/providers-page";
import { RolesPage } from "../security/roles-page";
import { ShellPage } from "../shell/shell-page";

export interface PageEntry {
  readonly path: string;
  readonly label: string;
  readonly group: string;
  readonly icon: LucideIcon;
  readonly Screen: ComponentType;
}

const GraphqlPage = lazy(async () => ({ default: (await import("../graphql/graphql-page")).GraphqlPage }));
const SchemaPage = lazy(async () => ({ default: (await import("../schema/schema-page")).SchemaPage }));

const HOME: PageEntry = {
  path: "graphql",
  label: "GraphQL",
  group: "Query",
  icon: Braces,
  Screen: GraphqlPage,
};

export const PAGES: readonly PageEntry[] = [
  HOME,
  { path: "schema", label: "Schema", group: "Query", icon: Workflow, Screen: SchemaPage },
  { path: "shell", label: "Shell", group: "Query", icon: SquareTerminal, Screen: ShellPage },
  { path: "collections", label: "Collections", group: "Data", icon: Table2, Screen: CollectionsPage },
  { path: "indexes", label: "Indexes", group: "Data", icon: ListOrdered, Screen: IndexesPage },
  { path: "functions", label: "Functions", group: "Data", icon: SquareFunction, Screen: FunctionsPage },
  { path: "databases", label: "Databases", group: "Data", icon: Database, Screen: DatabasesPage },
  { path: "keys", label: "Keys", group: "Security", icon: KeyRound, Screen: KeysPage },
  { path: "roles", label: "Roles", group: "Security", icon: ShieldCheck, Screen: RolesPage },
  {
    path: "providers",
    label: "Access providers",
    group: "Security",
    icon: Fingerprint,
    Screen: ProvidersPage,
  },
];

export function pageAt(path: string | undefined): PageEntry {
  return PAGES.find((page) => page.path === path) ?? HOME;
}
