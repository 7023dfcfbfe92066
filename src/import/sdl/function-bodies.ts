/** The FQL v4 that import writes into new functions, in wire form. */
import type { GeneratedOperation } from "../../resolvers/model/model";
import { type Fields, fields, Lambda, type Value } from "../../values/value";

export function stubBody(name: string): Lambda {
  const abort =
    `Function ${name} was not implemented yet. ` +
    `Please access your database and provide an implementation for the ${name} function.`;
  return lambda("_", fields({ abort }));
}

/** What `@generateUDFResolvers` writes for one operation. */
export function generatedBody(operation: GeneratedOperation, collectionName: string): Lambda {
  const collection = fields({ collection: collectionName });
  const ref = fields({ ref: collection, id: variable("id") });
  const params = fields({ object: fields({ data: variable("data") }) });
  const ifExists = (then: Value): Fields => fields({ if: fields({ exists: ref }), then, else: null });
  switch (operation) {
    case "create":
      return lambda(["data"], fields({ create: collection, params }));
    case "find":
      return lambda(["id"], ifExists(fields({ get: ref })));
    case "update":
    case "partialUpdate":
      return lambda(["id", "data"], ifExists(fields({ update: ref, params })));
    case "delete":
      return lambda(["id"], ifExists(fields({ delete: ref })));
    case "list":
      return lambda(["size", "after", "before"], documentsPage(collection));
  }
}

function documentsPage(collection: Fields): Fields {
  const page = { paginate: fields({ documents: collection }), size: variable("size") };
  // To `Paginate`, a null cursor is the end of the set and not the absence of a cursor.
  const from = (cursor: string, otherwise: Fields): Fields =>
    fields({
      if: fields({ equals: [variable(cursor), null] }),
      then: otherwise,
      else: fields({ ...page, [cursor]: variable(cursor) }),
    });
  return fields({
    map: fields({ lambda: "ref", expr: fields({ get: variable("ref") }) }),
    collection: from("before", from("after", fields(page))),
  });
}

function lambda(parameters: Value, expr: Value): Lambda {
  return new Lambda("4", fields({ lambda: parameters, expr }));
}

function variable(name: string): Fields {
  return fields({ var: name });
}
