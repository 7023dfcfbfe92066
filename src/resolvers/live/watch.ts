import type { Gate } from "../../auth/gate";
import type { GuardedFeed } from "../../auth/gate/feed-access";
import type { Document } from "../../db/document";
import { permissionDenied } from "../../db/errors";
import type { Place } from "../../db/feed/place";
import { documentTopic, type Topics } from "../../db/feed/topics";
import { type Fields, fields, isFields } from "../../values/value";
import { Execution } from "../execution";
import { collectionId, refTo } from "../fields/refs";
import type { SchemaModel } from "../model/model";
import type { EventPlan } from "../plan";
import { Filter } from "../search/filter";

/** A version that the subscriber has in view, and the database as they could read it at that moment. */
interface Sighting {
  readonly document: Document;
  readonly execution: Execution;
}

/**
 * A subscription within one transaction. Its events tell how the subscriber's view changes: the documents that they may
 * read and that match. So they say nothing of a version outside it, not even that there is one.
 */
export class Watch {
  readonly collection: number;
  readonly feed: GuardedFeed;
  private readonly filter: Filter | undefined;

  /** Throws if the caller may read no document of the type, or the filter passes through a closed relation. */
  constructor(
    private readonly gate: Gate,
    model: SchemaModel,
    private readonly plan: EventPlan,
    private readonly variables: Fields,
  ) {
    const { entity } = plan;
    const args = plan.argumentsOf(variables);
    const [id, where] = [args.get("id") ?? null, args.get("_where")];
    const collection = (this.collection = collectionId(gate, entity.collection));
    const members =
      id === null
        ? { collection, index: collection, terms: [] }
        : { collection, id: refTo(gate, entity, id).id };
    const feed = gate.feeds.openMembers(members);
    if (!feed || !gate.sets.mayOpen(collection)) throw permissionDenied();
    this.feed = feed;
    this.filter = isFields(where) ? new Filter(model, entity, where) : undefined;
    this.filter?.requireRights({ gate, at: undefined });
  }

  /** Those of its feed, and an import. */
  topics(): Topics[] {
    const schema = this.gate.graphqlSchema() as Document;
    return [...this.feed.topics(), { database: this.gate.databaseId, topics: [documentTopic(schema.ref)] }];
  }

  /** The JSON text of the response for the write at a place. Undefined if the view stays as it was. */
  eventAt(place: Place): string | undefined {
    const change = this.feed.memberChangeAt(place);
    if (!change || this.feed.hasExpired(change)) return undefined;
    const { ts } = change;
    const [before, after] = [this.sight(change.previous, ts - 1), this.sight(change.document, ts)];
    const shown = after ?? before;
    if (!shown) return undefined;
    const { document, execution } = shown;
    const action = !after ? "DELETE" : before ? "UPDATE" : "CREATE";
    return execution.response(this.plan.render(fields({ ts: BigInt(ts), action, document }), execution));
  }

  /** @param document null if the caller could not read it at that time */
  private sight(document: Document | null, at: number): Sighting | undefined {
    if (!document || document.isExpired(at)) return undefined;
    const execution = new Execution(this.gate.asOf(at), this.variables, at, true);
    const matches = this.filter?.test([document], execution)[0] ?? true;
    return matches ? { document, execution } : undefined;
  }
}
