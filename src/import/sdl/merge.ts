import { Kind } from "graphql";
import { type Declaration, isRootName } from "../../resolvers/model/declarations";
import { byName, type Named } from "../../resolvers/model/syntax";
import type { Extension, Upload } from "./normalize";
import type { Problems } from "./problems";

const BASE_KINDS = {
  [Kind.OBJECT_TYPE_EXTENSION]: Kind.OBJECT_TYPE_DEFINITION,
  [Kind.INPUT_OBJECT_TYPE_EXTENSION]: Kind.INPUT_OBJECT_TYPE_DEFINITION,
  [Kind.ENUM_TYPE_EXTENSION]: Kind.ENUM_TYPE_DEFINITION,
} as const;

const KEYWORDS = {
  [Kind.OBJECT_TYPE_DEFINITION]: "type",
  [Kind.INPUT_OBJECT_TYPE_DEFINITION]: "input",
  [Kind.ENUM_TYPE_DEFINITION]: "enum",
} as const;

/**
 * The upload, with its extensions folded in, laid over the stored declarations. What is declared again takes
 * its new definition, but an object type keeps the fields that only its old definition had.
 */
export function merge(upload: Upload, stored: readonly Declaration[], problems: Problems): Declaration[] {
  const uploaded = byName(upload.declarations);
  const old = byName(stored);
  const parts = new Map<string, [Declaration, ...Extension[]]>();
  for (const [name, node] of uploaded) parts.set(name, [node]);

  for (const extension of upload.extensions) {
    const name = extension.name.value;
    const kind = BASE_KINDS[extension.kind];
    const known = parts.get(name);
    const base = known?.[0] ?? old.get(name);
    if (base ? base.kind !== kind : !isRootName(name)) {
      const reason = base ? `it is declared with '${KEYWORDS[base.kind]}'` : "it is not declared";
      problems.report(`Cannot extend ${KEYWORDS[kind]} '${name}': ${reason}.`, extension.name);
    } else if (known) known.push(extension);
    else parts.set(name, [{ kind, name: extension.name, description: base?.description }, extension]);
  }

  const merged = [...parts].map(([name, [base, ...extensions]]) => {
    const before = old.get(name);
    const onlyExtended = !uploaded.has(name);
    const keepsMembers =
      before?.kind === base.kind && (onlyExtended || base.kind === Kind.OBJECT_TYPE_DEFINITION);
    const node = combine([base, ...extensions], keepsMembers ? before : undefined, problems);
    return { ...node, directives: withKept(node.directives, onlyExtended ? before?.directives : []) };
  });
  return [...merged, ...stored.filter((node) => !parts.has(node.name.value))];
}

/** @param parts a declaration and its extensions, all of one kind, as is `before` */
function combine(
  parts: readonly [Declaration, ...Extension[]],
  before: Declaration | undefined,
  problems: Problems,
): Declaration {
  const [base] = parts;
  const members = <T extends Named>(of: (part: Declaration | Extension) => readonly T[] | undefined): T[] => {
    const uploaded = parts.flatMap((part) => of(part) ?? []);
    return withKept(distinct(base, uploaded, problems), before && of(before));
  };
  const directives = parts.flatMap((part) => part.directives ?? []);
  switch (base.kind) {
    case Kind.OBJECT_TYPE_DEFINITION: {
      const interfaces = parts.flatMap((part) => ("interfaces" in part ? (part.interfaces ?? []) : []));
      const fields = members((part) =>
        part.kind === base.kind || part.kind === Kind.OBJECT_TYPE_EXTENSION ? part.fields : [],
      );
      return { ...base, directives, interfaces, fields };
    }
    case Kind.INPUT_OBJECT_TYPE_DEFINITION: {
      const fields = members((part) =>
        part.kind === base.kind || part.kind === Kind.INPUT_OBJECT_TYPE_EXTENSION ? part.fields : [],
      );
      return { ...base, directives, fields };
    }
    case Kind.ENUM_TYPE_DEFINITION:
      return { ...base, directives, values: members((part) => ("values" in part ? part.values : [])) };
  }
}

function distinct<T extends Named>(owner: Declaration, members: readonly T[], problems: Problems): T[] {
  const first = byName(members);
  for (const member of members) {
    if (first.get(member.name.value) === member) continue;
    problems.report(`'${owner.name.value}.${member.name.value}' is declared more than once.`, member.name);
  }
  return [...first.values()];
}

function withKept<T extends Named>(uploaded: readonly T[] = [], stored: readonly T[] = []): T[] {
  const names = byName(uploaded);
  return [...uploaded, ...stored.filter((node) => !names.has(node.name.value))];
}
