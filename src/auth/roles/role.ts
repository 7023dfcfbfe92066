import type { Document } from "../../db/document";
import { oneOrMore } from "../../db/indexes/definition";
import type { Action } from "../../db/kinds/roles";
import { type Fields, type Lambda, NO_FIELDS, type Ref } from "../../values/value";

/** An action that a role allows on a resource: always, or when a predicate says so. */
export interface Grant {
  readonly action: Action;
  readonly resource: Ref;
  readonly predicate: Lambda | undefined;
}

/** A document of `Roles()`, arranged for look-up. */
export class Role {
  private static readonly known = new WeakMap<Document, Role>();

  readonly ref: Ref;
  readonly name: string;
  readonly grants: readonly Grant[];
  readonly memberships: readonly { readonly collection: number; readonly predicate: Lambda | undefined }[];
  private readonly grantsById = new Map<bigint, Grant[]>();

  private constructor({ ref, name, fields }: Document) {
    this.ref = ref;
    this.name = name;
    this.grants = (oneOrMore(fields.get("privileges")) as Fields[]).flatMap(grantsOf);
    this.memberships = (oneOrMore(fields.get("membership")) as Fields[]).map((membership) => ({
      collection: Number((membership.get("resource") as Ref).id),
      predicate: membership.get("predicate") as Lambda | undefined,
    }));
    for (const grant of this.grants) {
      const siblings = this.grantsById.get(grant.resource.id);
      if (siblings) siblings.push(grant);
      else this.grantsById.set(grant.resource.id, [grant]);
    }
  }

  static of(document: Document): Role {
    const role = Role.known.get(document) ?? new Role(document);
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
function grantsOf(privilege: Fields): Grant[] {
  const resource = privilege.get("resource") as Ref;
  return [...((privilege.get("actions") as Fields | undefined) ?? NO_FIELDS)]
    .filter(([, grant]) => grant !== false)
    .map(([action, grant]) => ({
      action: action as Action,
      resource,
      predicate: grant === true ? undefined : (grant as Lambda),
    }));
}
