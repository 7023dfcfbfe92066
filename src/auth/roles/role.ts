import type { Database } from "../../db/database";
import type { Document } from "../../db/document";
import { oneOrMore } from "../../db/indexes/definition";
import type { Action } from "../../db/kinds/roles";
import { resolveName, type Target } from "../../db/references";
import { type Fields, NO_FIELDS, type Ref } from "../../values/value";
import type { Code } from "./rights";

/** An action that a role allows on a resource: always, or when a predicate says so. */
export interface Grant {
  readonly action: Action;
  readonly resource: Ref;
  readonly predicate: Code | undefined;
}

/** A document of `Roles()`, arranged for look-up. */
export class Role {
  private static readonly known = new WeakMap<Document, Role>();

  readonly ref: Ref;
  readonly name: string;
  readonly grants: readonly Grant[];
  readonly memberships: readonly { readonly collection: number; readonly predicate: Code | undefined }[];
  private readonly grantsById = new Map<bigint, Grant[]>();

  /** That of the catalog in which its names were looked up. Undefined if it has only refs. */
  private namespace: symbol | undefined;

  private constructor(database: Database, { ref, name, fields }: Document) {
    // A name that leads nowhere grants nothing.
    const resourcesOf = (entry: Fields, target: Target): Ref[] => {
      const resource = entry.get("resource") as Ref | string;
      if (typeof resource !== "string") return [resource];
      this.namespace = database.catalog.namespace;
      const named = resolveName(database, target, resource);
      return named ? [named] : [];
    };
    this.ref = ref;
    this.name = name;
    this.grants = (oneOrMore(fields.get("privileges")) as Fields[]).flatMap((privilege) =>
      resourcesOf(privilege, "resource").flatMap((resource) => grantsOf(privilege, resource)),
    );
    this.memberships = (oneOrMore(fields.get("membership")) as Fields[]).flatMap((membership) =>
      resourcesOf(membership, "collection").map(({ id }) => ({
        collection: Number(id),
        predicate: membership.get("predicate") as Code | undefined,
      })),
    );
    for (const grant of this.grants) {
      const siblings = this.grantsById.get(grant.resource.id);
      if (siblings) siblings.push(grant);
      else this.grantsById.set(grant.resource.id, [grant]);
    }
  }

  static of(database: Database, document: Document): Role {
    const known = Role.known.get(document);
    if (known && (!known.namespace || known.namespace === database.catalog.namespace)) return known;
    const role = new Role(database, document);
    Role.known.set(document, role);
    return role;
  }

  /** A ref into another database matches nothing: a role stops at its own. */
  grantsFor(action: Action, resource: Ref): Grant[] {
    const candidates = this.grantsById.get(resource.id) ?? [];
    return candidates.filter((grant) => grant.action === action && grant.resource.equals(resource));
  }
}

/** `false` grants nothing, and takes nothing away from another grant. */
function grantsOf(privilege: Fields, resource: Ref): Grant[] {
  return [...((privilege.get("actions") as Fields | undefined) ?? NO_FIELDS)]
    .filter(([, grant]) => grant !== false)
    .map(([action, grant]) => ({
      action: action as Action,
      resource,
      predicate: grant === true ? undefined : (grant as Code),
    }));
}
