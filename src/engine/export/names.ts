import type { SnapshotAccess } from "../../auth/gate/export-access";
import { collectionRef, isBuiltInCollection, isNamed, NATIVE } from "../../db/native";
import { BUILT_IN_NAMES } from "../../udf/v4/values/names";
import { type Fields, fields, type Ref } from "../../values/value";

/** Refs by the names that held at the snapshot, so that a rename during an export does not show in it. */
export class Names {
  private readonly known = new Map<string, string | undefined>();

  constructor(private readonly snapshot: SnapshotAccess) {}

  /** Undefined for a definition that had been deleted. Its old name may since have passed to another. */
  of(definition: Ref): string | undefined {
    const key = `${definition.collection} ${definition.id}`;
    if (!this.known.has(key)) this.known.set(key, this.lookUp(definition));
    return this.known.get(key);
  }

  /** In the wire JSON of FQL v4. Undefined if it leads to or into a deleted definition. */
  wire(ref: Ref): Fields | undefined {
    const id = isNamed(ref.collection) ? this.of(ref) : String(ref.id);
    if (id === undefined) return undefined;
    if (isBuiltInCollection(ref)) return fields({ "@ref": fields({ id }) });
    const collection = this.wire(collectionRef(ref.database, ref.collection));
    return collection && fields({ "@ref": fields({ id, collection }) });
  }

  private lookUp(ref: Ref): string | undefined {
    if (!isBuiltInCollection(ref)) return this.snapshot.nameOf(ref);
    return [...BUILT_IN_NAMES].find(([, id]) => id === Number(ref.id))?.[0];
  }
}

/** What a restore cannot make of a stored ref, as the end of a sentence about its holder. */
export function faultOfRef(names: Names, ref: Ref): string | undefined {
  if (!names.wire(ref))
    return "a ref to a deleted collection or other definition, which is exported as null.";
  if (ref.collection !== NATIVE.databases) return undefined;
  return "a ref to a child database. Create the children before restoring.";
}
