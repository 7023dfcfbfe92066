import type { Database } from "../db/database";
import type { Document } from "../db/document";
import { permissionDenied } from "../db/errors";
import { documentsAt, lastLiveVersion, requireHistory } from "../db/history";
import type { Index } from "../db/indexes/definition";
import type { Entry } from "../db/indexes/entry";
import type { Window } from "../db/indexes/scan";
import type { SearchLayout } from "../db/indexes/search";
import { setSearchIndexes } from "../db/indexes/search-changes";
import type { BuiltInRole } from "../db/kinds/roles";
import { collectionRef, NATIVE, notFound } from "../db/native";
import type { Transaction } from "../db/transaction";
import { type Fields, fields, Ref, type Value } from "../values/value";
import type { Explanation } from "./explanation";
import { authorOf } from "./gate/authorship";
import { ExportAccess } from "./gate/export-access";
import { FeedAccess } from "./gate/feed-access";
import { Guard, type Lender } from "./gate/guard";
import { HistoryAccess } from "./gate/history-access";
import { LoadAccess } from "./gate/load-access";
import { LoginAccess } from "./gate/login-access";
import { NameAccess } from "./gate/name-access";
import { PastAccess, rightsInThePast } from "./gate/past-access";
import { SchemaAccess } from "./gate/schema-access";
import { SealAccess } from "./gate/seal-access";
import { SearchAccess } from "./gate/search-access";
import { type ReadAction, SetAccess } from "./gate/set-access";
import { WriteAccess } from "./gate/write-access";
import { BUILT_IN_RIGHTS, type Code, type Rights, withinServer } from "./roles/rights";
import { UserRights } from "./roles/user-rights";
import type { Caller, Session } from "./session";

const GRAPHQL_SCHEMA_ID = 1n;

/** The only way from a query to the documents. Every method applies the caller's rights. */
export class Gate {
  readonly transaction: Transaction;
  readonly databaseId: number;
  readonly sets: SetAccess;
  readonly history: HistoryAccess;
  readonly writes: WriteAccess;
  readonly logins: LoginAccess;
  readonly names: NameAccess;
  /** The one that the request, or the predicate, began behind. */
  readonly outermost: Gate;
  readonly caller: Caller;
  readonly explanation: Explanation | undefined;
  private readonly database: Database;
  private readonly guard: Guard;

  constructor(
    private readonly session: Session,
    rights: Rights,
    lender?: Lender,
  ) {
    this.database = session.database;
    this.transaction = this.database.transaction;
    this.databaseId = this.database.id;
    this.caller = session.caller;
    this.explanation = session.explanation;
    this.guard = new Guard(session, rights, lender);
    this.sets = new SetAccess(this.guard);
    this.history = new HistoryAccess(this.guard);
    this.writes = new WriteAccess(this.guard);
    this.names = new NameAccess(this.guard);
    this.outermost = session.firstGate ??= this;
    this.logins = new LoginAccess(this.guard);
  }

  get feeds(): FeedAccess {
    return new FeedAccess(this.guard);
  }

  /** Throws unless the caller may read the schema as a whole. */
  get schema(): SchemaAccess {
    return new SchemaAccess(this.guard);
  }

  /** Throws unless the caller is an admin. */
  get loading(): LoadAccess {
    return new LoadAccess(this.guard);
  }

  /** Throws unless the caller is an admin. */
  get exporting(): ExportAccess {
    return new ExportAccess(this.guard);
  }

  /** For reading the past as it looked to this caller then: its predicates read that time too. A later time is read as ever. */
  asOf(at: number): Gate {
    const { rights, lender } = this.guard;
    return rights instanceof UserRights ? new Gate(this.session, rights.asOf(at), lender) : this;
  }

  /** For a query of the past. Behind it, a document can be read only with `history_read` as well. */
  get inThePast(): Gate {
    const { rights, lender } = this.guard;
    return rights.builtIn ? this : new Gate(this.session, rightsInThePast(rights), lender);
  }

  get past(): PastAccess {
    return new PastAccess(this.guard);
  }

  get search(): SearchAccess {
    return new SearchAccess(this.guard);
  }

  get seals(): SealAccess {
    return new SealAccess(this.guard);
  }

  /** The same for two gates only if they apply the same roles. */
  get authority(): string {
    return this.guard.authority;
  }

  /** Undefined for user roles. */
  get builtInRole(): BuiltInRole | undefined {
    return this.guard.rights.builtIn;
  }

  /** The time of the last write to a definition. */
  get schemaVersion(): number {
    return this.database.row.schemaVersion;
  }

  /** It says how the collection's documents are read and written. Showing it takes the right to read it. */
  collectionDefinition(collection: number): Document | undefined {
    return this.database.catalog.get(NATIVE.collections, collection);
  }

  /** A flag of the caller's database, or else of the nearest one above it that sets it. */
  databaseFlag(name: "typechecked" | "protected"): boolean | undefined {
    for (let child = this.database; child.row.parent !== null;) {
      const parent = this.transaction.database(child.row.parent);
      const flag = parent?.get(new Ref(parent.id, NATIVE.databases, BigInt(child.id)))?.fields.get(name);
      if (typeof flag === "boolean") return flag;
      if (!parent) break;
      child = parent;
    }
    return undefined;
  }

  /** Whether its rights are lent by a function's role or to a predicate. The caller's code must not run behind it. */
  get isBorrowed(): boolean {
    return this.guard.lender !== undefined;
  }

  /** Where the caller's code may run. A predicate does not know the caller's rights, so there it has none. */
  get unborrowed(): Gate {
    if (!this.isBorrowed) return this;
    return this.outermost.isBorrowed ? this.session.gate(BUILT_IN_RIGHTS.client) : this.outermost;
  }

  /** For computed fields and check constraints. A server key may write them, so they borrow no more than it holds. */
  get forDefinitions(): Gate {
    const { rights, lender } = this.guard;
    const lent = lender ? withinServer(rights) : rights;
    return lent === rights ? this : new Gate(this.session, lent, lender);
  }

  // Names need no right: they give nothing away but a ref.

  refNamed(kind: number, name: string, database = this.databaseId): Ref | undefined {
    return this.guard.reach(database)?.named(kind, name)?.ref;
  }

  requireNamed(kind: number, name: string): Ref {
    return this.database.requireNamed(kind, name).ref;
  }

  /** Of a deleted definition too, since stored refs to it remain. */
  nameOf(ref: Ref): string | undefined {
    const database = this.guard.reach(ref.database);
    return database && (database.get(ref) ?? lastLiveVersion(database, ref))?.name;
  }

  collectionName(collection: number): string | undefined {
    return this.nameOf(collectionRef(this.databaseId, collection));
  }

  /** The document that stands for a database below the caller's. */
  databaseRef(id: number): Ref | undefined {
    const parent = id === this.databaseId ? null : (this.guard.reach(id)?.row.parent ?? null);
    return parent === null ? undefined : new Ref(parent, NATIVE.databases, BigInt(id));
  }

  /** Null for each document that is missing or that the caller may not read. `at` is a time in the past. */
  findMany(refs: readonly Ref[], at?: number): (Document | null)[] {
    const canRead = this.guard.reading(at).readTest();
    if (at !== undefined) this.guard.prefetch(refs);
    return this.fetch(refs, at).map((document) => (document && canRead(document.ref) ? document : null));
  }

  /** If `previous` has just been read, fetches together those of `refs` in its collection. It shows nothing. */
  fetchAhead(previous: Ref, refs: readonly Ref[]): void {
    const database = this.guard.reach(previous.database);
    if (!database?.hasAtHand(previous)) return;
    database.getMany(
      refs.filter((ref) => ref.database === previous.database && ref.collection === previous.collection),
    );
  }

  /** Those that exist. Throws if the caller may not read one of them. */
  getExisting(refs: readonly Ref[]): Document[] {
    const documents = this.fetch(refs, undefined).filter((document) => document !== null);
    for (const { ref } of documents) this.guard.reading(undefined).require("read", ref);
    return documents;
  }

  find(ref: Ref, at?: number): Document | null {
    return this.findMany([ref], at)[0] ?? null;
  }

  get(ref: Ref, at?: number): Document {
    this.guard.reading(at).require("read", ref);
    const [document] = this.fetch([ref], at);
    if (!document) throw notFound(ref.collection);
    return document;
  }

  /** The document, or why there is none. Whether it exists is no business of a caller who may not read it. */
  lookUp(ref: Ref, action: ReadAction, at?: number): Document | "not found" | "permission denied" {
    if (!this.guard.reading(at).allows(action, ref)) return "permission denied";
    return this.fetch([ref], at)[0] ?? "not found";
  }

  private fetch(refs: readonly Ref[], at: number | undefined): (Document | null)[] {
    const id = refs[0]?.database;
    if (id === undefined) return [];
    if (refs.some(({ database }) => database !== id)) return refs.flatMap((ref) => this.fetch([ref], at));
    const database = this.guard.reach(id);
    if (!database) return refs.map(() => null);
    if (at === undefined) return database.getMany(refs);
    requireHistory(database, new Set(refs.map(({ collection }) => collection)), at);
    return documentsAt(database, refs, at);
  }

  /** All the collections, indexes or functions. The caller must be able to read every one. */
  definitions(kind: number): Document[] {
    const definitions = this.database.catalog.all(kind);
    for (const { ref } of definitions) this.guard.require("read", ref);
    return definitions;
  }

  index(ref: Ref): Index {
    return this.sets.index(ref);
  }

  /** The entries of an index under each list of terms. */
  match(index: Ref, termLists: readonly (readonly Value[])[], window: Window): Iterable<Entry>[] {
    return this.sets.entries(index, termLists, window).map((entries) => {
      if (!entries) throw permissionDenied();
      return entries;
    });
  }

  create(collection: number, params: Fields): Document {
    return this.writes.create(collection, params);
  }

  update(ref: Ref, params: Fields): Document {
    return this.writes.update(ref, params, false);
  }

  delete(ref: Ref): Document {
    return this.writes.delete(ref);
  }

  /** The body of a function that the caller may call with this argument, and the gate that it runs behind. */
  call(ref: Ref, argument: Value): { name: string; body: Code; gate: Gate } {
    const definition = this.guard.reach(ref.database)?.get(ref);
    if (!definition) throw notFound(NATIVE.functions);
    if (!this.guard.allowsOn("call", ref, argument)) throw permissionDenied();
    // Run here, the function of a child database would give its author the rights of the parent.
    if (ref.database !== this.databaseId)
      throw this.guard.refusal("call", ref, "A function runs only in its own database.");
    return {
      name: definition.name,
      body: definition.fields.get("body") as Code,
      gate: this.gateInside(definition),
    };
  }

  /** Whether the code that a function returns must be kept from some of these rights, as its body is. */
  distrusts(ref: Ref): boolean {
    return this.isBorrowed && authorOf(this.database, ref) !== "admin";
  }

  private gateInside({ ref, fields }: Document): Gate {
    const { session, guard } = this;
    const author = this.isBorrowed ? authorOf(this.database, ref) : undefined;
    if (author === "user role") {
      const reason =
        "A user role wrote this function, so no predicate and no function with a role may call it.";
      throw guard.refusal("call", ref, reason);
    }
    const role = fields.get("role");
    if (role !== undefined && !this.caller.isRoot)
      return new Gate(session, session.rightsOfFunction(role), ref);
    const rights = author === "server" ? withinServer(guard.rights) : guard.rights;
    return rights === guard.rights ? this : new Gate(session, rights, guard.lender);
  }

  /** The document that holds the imported SDL as `data.sdl`. Any caller may know the schema. */
  graphqlSchema(): Document | null {
    return this.database.get(new Ref(this.databaseId, NATIVE.settings, GRAPHQL_SCHEMA_ID));
  }

  /** An import makes and changes definitions of every kind. */
  requireImportRights(): void {
    for (const kind of [NATIVE.collections, NATIVE.indexes, NATIVE.functions]) {
      const actions = ["create", "read", "write"] as const;
      if (!actions.every((action) => this.guard.blanket(action, this.databaseId, kind)))
        throw permissionDenied();
    }
  }

  /** Gives each collection the search indexes that are listed under its name, and no others. */
  saveSearchIndexes(layouts: ReadonlyMap<string, readonly SearchLayout[]>): void {
    this.requireImportRights();
    for (const { ref, name } of this.database.catalog.all(NATIVE.collections))
      setSearchIndexes(this.database, Number(ref.id), layouts.get(name) ?? []);
  }

  saveGraphqlSchema(sdl: string): void {
    this.requireImportRights();
    const ref = new Ref(this.databaseId, NATIVE.settings, GRAPHQL_SCHEMA_ID);
    this.database.put(ref, fields({ data: fields({ sdl }) }));
  }
}
