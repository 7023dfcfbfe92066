import type { Document } from "../../db/document";
import { permissionDenied } from "../../db/errors";
import { isNative, NATIVE } from "../../db/native";
import { Snapshot, type SnapshotMark, type SnapshotPage } from "../../db/snapshot";
import { Ref } from "../../values/value";
import { authorOf } from "./authorship";
import type { Guard } from "./guard";

/** All of a database but its keys, tokens and children, password hashes included. It is for admins alone. */
export class ExportAccess {
  /** @throws QueryError unless the caller is an admin */
  constructor(private readonly guard: Guard) {
    if (guard.rights.builtIn !== "admin") throw permissionDenied();
  }

  /** The definitions that this transaction reads belong to the snapshot. */
  takeSnapshot(): SnapshotAccess {
    return new SnapshotAccess(Snapshot.take(this.guard.database));
  }

  resumeSnapshot(mark: SnapshotMark): SnapshotAccess {
    return new SnapshotAccess(Snapshot.resume(this.guard.database, mark));
  }

  /** Who answers for a function. */
  authorOf(ref: Ref): ReturnType<typeof authorOf> {
    return authorOf(this.guard.database, ref);
  }
}

export class SnapshotAccess {
  constructor(private readonly snapshot: Snapshot) {}

  get mark(): SnapshotMark {
    return this.snapshot.mark;
  }

  /** What a definition was called. Undefined if it had been deleted. */
  nameOf(ref: Ref): string | undefined {
    return this.snapshot.find(ref)?.name;
  }

  /** Of a user's collection, or of the credentials. Those of an identity that is gone let nobody in, and are left out. */
  page(collection: number, firstId: bigint): SnapshotPage {
    if (isNative(collection) && collection !== NATIVE.credentials) throw permissionDenied();
    const page = this.snapshot.page(collection, firstId);
    if (collection !== NATIVE.credentials) return page;
    const hasIdentity = ({ fields }: Document): boolean => {
      const identity = fields.get("instance");
      return identity instanceof Ref && this.snapshot.find(identity) !== undefined;
    };
    return { ...page, documents: page.documents.filter(hasIdentity) };
  }
}
