import type { Value } from "@server/values/value";
import { type Language, listDefinitions } from "../api/definitions";
import { literalOf, namedRef, refParts } from "../fql/values";

/** Something that a role can have privileges on. */
export interface Resource {
  readonly value: Value;
  readonly name: string;
  readonly kind: "Collection" | "Index" | "Function" | "System";
}

export const ACTIONS = [
  ["read", "Read"],
  ["create", "Create"],
  ["write", "Write"],
  ["delete", "Delete"],
  ["call", "Call"],
  ["create_with_id", "Create with id"],
  ["unrestricted_read", "Read all"],
  ["history_read", "Read history"],
  ["history_write", "Write history"],
] as const;

const KINDS = { collections: "Collection", indexes: "Index", functions: "Function" } as const;

const SYSTEM: Record<Language, readonly string[]> = {
  v4: [
    "collections",
    "indexes",
    "functions",
    "databases",
    "roles",
    "keys",
    "tokens",
    "credentials",
    "access_providers",
  ],
  v10: ["Collection", "Function", "Database", "Role", "Key", "Token", "Credential", "AccessProvider"],
};

export function appliesTo({ kind }: Resource, action: string): boolean {
  if (kind === "Index") return action === "read" || action === "unrestricted_read";
  return (kind === "Function") === (action === "call");
}

/** In FQL v10 an index is read by whoever may read its collection. */
export async function listResources(language: Language): Promise<Resource[]> {
  const isV4 = language === "v4";
  const kinds = isV4
    ? (["collections", "indexes", "functions"] as const)
    : (["collections", "functions"] as const);
  const defined = await Promise.all(
    kinds.map(async (kind) =>
      (await listDefinitions(kind)).map(({ name, ref }) => ({
        value: isV4 ? ref : name,
        name,
        kind: KINDS[kind],
      })),
    ),
  );
  const system = SYSTEM[language].map((name) => describe(isV4 ? namedRef("", name) : name, "System"));
  return [...defined.flat(), ...system];
}

function describe(value: Value, kind: Resource["kind"]): Resource {
  const parts = refParts(value);
  return { value, kind, name: typeof value === "string" ? value : parts?.kind ? parts.id : literalOf(value) };
}

/** An alias, or a name that leads nowhere, is known for a function only by being called. */
export function resourceOf(value: Value, known: readonly Resource[], isCalled: boolean): Resource {
  const text = literalOf(value);
  return (
    known.find((each) => literalOf(each.value) === text) ??
    describe(value, isCalled ? "Function" : "Collection")
  );
}
