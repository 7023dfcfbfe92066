import { type DocumentAction, invalidWriteTime } from "../../../auth/gate/history-access";
import { Document } from "../../../db/document";
import { invalidArgument } from "../../../db/errors";
import { Validation } from "../../../db/kinds/validation";
import { collectionRef, isBuiltInCollection, NATIVE } from "../../../db/native";
import { MAX_JSON_DEPTH } from "../../../values/json";
import {
  type Fields,
  isArray,
  isFields,
  Lambda,
  NO_FIELDS,
  Ref,
  Transient,
  type Value,
} from "../../../values/value";
import * as cast from "../casts";
import type { Context } from "../context";
import { at, placingNotFound, within } from "../failure";
import { type Form, named, optional, since, writing } from "../form";
import { Action, Event } from "../values/events";
import { UnresolvedRef } from "../values/names";
import { typeOf } from "../values/types";

/** A query whose value is one of these is answered with status 201. */
export class CreatedDocument extends Document {
  constructor({ ref, ts, ttl, fields }: Document) {
    super(ref, ts, ttl, fields);
  }
}

/** A stored ref has no database of its own, so it must point into the one that is written. */
export function storable({ gate }: Context, params: Fields = NO_FIELDS): Fields {
  const validation = new Validation();
  const path: string[] = [];
  const visit = (value: Value): void => {
    gate.transaction.spend(1);
    if (path.length > MAX_JSON_DEPTH)
      throw invalidArgument(`A document may nest at most ${MAX_JSON_DEPTH} levels deep.`);
    if (value instanceof UnresolvedRef) {
      validation.fail(path, "invalid reference", "Cannot read reference.");
    } else if (value instanceof Ref && value.database !== gate.databaseId) {
      validation.fail(path, "invalid reference", "Reference cannot be scoped.");
    } else if (value instanceof Transient) {
      visit(value.toPlain());
    } else if (value instanceof Lambda) {
      visit(value.source);
    } else if (isArray(value) || isFields(value)) {
      for (const [key, member] of value.entries()) {
        path.push(String(key));
        visit(member);
        path.pop();
      }
    }
  };
  visit(params);
  validation.throwIfFailed();
  return params;
}

function ownRef(context: Context, ref: Ref, key: string): Ref {
  if (ref.database !== context.gate.databaseId) throw at(invalidArgument("Cannot write a scoped ref."), key);
  return ref;
}

export function requirePresent(context: Context): void {
  if (context.at !== undefined) throw invalidWriteTime();
}

/** `target` is a collection, or the ref that the new document is to have. */
function create(context: Context, key: string, target: string | Ref, given: Fields | undefined): Document {
  const { gate } = context;
  const params = storable(context, given);
  const ref =
    typeof target === "string"
      ? within(key, () => gate.requireNamed(NATIVE.collections, target))
      : ownRef(context, target, key);
  return within(key, () => {
    requirePresent(context);
    const isCollection = ref.collection === NATIVE.collections;
    return new CreatedDocument(
      isCollection ? gate.writes.create(Number(ref.id), params) : gate.writes.createWithId(ref, params),
    );
  });
}

function createsIn(name: string, collection: number): Form {
  const form = writing({ params: cast.object }, ({ params }, context) =>
    create(context, name, collectionRef(context.gate.databaseId, collection), params),
  );
  return named(name, form);
}

function update(name: "update" | "replace"): Form {
  const form = writing({ ref: cast.ref, params: optional(cast.object) }, (args, context) => {
    const ref = ownRef(context, args.ref, name);
    const params = storable(context, args.params);
    requirePresent(context);
    const write = (): Document => context.gate.writes.update(ref, params, name === "replace");
    return isBuiltInCollection(ref) ? within(name, write) : placingNotFound(name, write);
  });
  return named(name, form);
}

const action: cast.Cast<DocumentAction> = (value) => {
  const name = value instanceof Action ? value.name : value;
  if (name === "create" || name === "update" || name === "delete") return name;
  throw invalidArgument(`String 'create', 'update', or 'delete' expected, ${typeOf(value)} provided.`);
};

export const WRITES: readonly Form[] = [
  writing({ create: cast.nameOrRef(), params: optional(cast.object) }, (args, context) =>
    create(context, "create", args.create, args.params),
  ),
  createsIn("create_class", NATIVE.collections),
  createsIn("create_collection", NATIVE.collections),
  createsIn("create_database", NATIVE.databases),
  createsIn("create_index", NATIVE.indexes),
  createsIn("create_function", NATIVE.functions),
  createsIn("create_key", NATIVE.keys),
  createsIn("create_role", NATIVE.roles),
  since("4", createsIn("create_access_provider", NATIVE.accessProviders)),
  update("update"),
  update("replace"),
  writing({ delete: cast.ref }, (args, context) => {
    const ref = ownRef(context, args.delete, "delete");
    const write = (): Document => context.gate.writes.delete(ref);
    return isBuiltInCollection(ref) ? within("delete", write) : write();
  }),
  writing(
    { insert: cast.ref, ts: cast.timestamp, action, params: optional(cast.object) },
    (args, context) => {
      const ref = ownRef(context, args.insert, "insert");
      return Event.ofChange(
        context.gate.history.insert(ref, args.ts, args.action, storable(context, args.params)),
      );
    },
  ),
  writing({ remove: cast.ref, ts: cast.timestamp, action }, (args, context) => {
    context.gate.history.remove(ownRef(context, args.remove, "remove"), args.ts, args.action);
    return null;
  }),
  writing({ move_database: cast.databaseRef, to: cast.databaseRef }, (args, { gate }) =>
    gate.writes.moveDatabase(args.move_database, args.to),
  ),
];
