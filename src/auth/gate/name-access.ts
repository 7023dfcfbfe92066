import type { Document } from "../../db/document";
import { NATIVE } from "../../db/native";
import { danglingNames, type Mention, mentionsOfKind, resolveName } from "../../db/references";
import type { Ref } from "../../values/value";
import type { Guard } from "./guard";

/** A name that leads nowhere, and where it stands. It tells nothing else about the document that holds it. */
export interface DanglingName extends Omit<Mention, "holder"> {
  readonly holder: Ref;
}

/** The names and aliases of collections and functions, and the names by which definitions refer to each other. */
export class NameAccess {
  constructor(private readonly guard: Guard) {}

  /** The collection or the function with this name or alias. */
  identified(kind: number, identifier: string): Ref | undefined {
    return this.guard.database.catalog.identified(kind, identifier)?.ref;
  }

  /** It says how the function is called. Showing it takes the right to read it. */
  functionDefinition(id: number): Document | undefined {
    return this.guard.database.catalog.get(NATIVE.functions, id);
  }

  /** Their fields may name other collections. Showing one takes the right to read it. */
  collectionDefinitions(): Document[] {
    return this.guard.database.catalog.all(NATIVE.collections);
  }

  /** In a document that the caller has written. */
  danglingIn(ref: Ref): DanglingName[] {
    const { database } = this.guard;
    const holder = database.get(ref);
    return holder ? danglingNames(database, holder).map(withoutContent) : [];
  }

  /** Wherever they are among the names that definitions of this kind once had. */
  danglingTo(kind: number, formerNames: Iterable<string>): DanglingName[] {
    const { database } = this.guard;
    const target = kind === NATIVE.roles ? "role" : "collection";
    const names = new Set([...formerNames].filter((name) => !resolveName(database, target, name)));
    if (names.size === 0) return [];
    const mentions = mentionsOfKind(database, kind).filter(({ name }) => names.has(name));
    return [...new Set(mentions.map(({ holder }) => holder))]
      .flatMap((holder) => danglingNames(database, holder))
      .filter(({ name }) => names.has(name))
      .map(withoutContent);
  }
}

function withoutContent(mention: Mention): DanglingName {
  return { ...mention, holder: mention.holder.ref };
}
