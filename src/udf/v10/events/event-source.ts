import type { Members } from "../../../db/feed/feeds";
import type { Value } from "../../../values/value";
import type { FieldPath } from "../collections/paths";
import type { Context } from "../context";
import type { FqlFunction } from "../values/functions";
import { Runtime } from "../values/runtime";
import { seal, unseal } from "../values/sealed";

const PURPOSE = "event source";

export type Transformation = readonly [kind: "where" | "map", callback: FqlFunction];

/** The changes to a set from some time on. It holds no rights: its events are those that its reader may see. */
export class EventSource extends Runtime {
  readonly typeName = "EventSource<Any>";
  readonly kind = "events";

  /**
   * @param start the time of the query that made it
   * @param watched if there are any, only changes to these fields count
   */
  constructor(
    readonly start: number,
    readonly members: Members,
    readonly watched: readonly FieldPath[],
    readonly transformations: readonly Transformation[],
  ) {
    super();
  }

  /** Undefined unless the token is one of this database that the caller may use. */
  static open(context: Context, token: string): EventSource | undefined {
    const source = unseal(context, PURPOSE, token);
    return source instanceof EventSource ? source : undefined;
  }

  static revive([start, members, watched, transformations]: readonly Value[]): EventSource {
    const [collection, id, terms] = members as [number, bigint | number, Value[]];
    return new EventSource(
      start as number,
      typeof id === "bigint" ? { collection, id } : { collection, index: id, terms },
      watched as FieldPath[],
      transformations as Transformation[],
    );
  }

  override parts(): Value[] {
    const { start, members, watched, transformations } = this;
    const which = "id" in members ? [members.id] : [members.index, members.terms];
    return [start, [members.collection, ...which], watched, transformations];
  }

  followedBy(context: Context, transformation: Transformation): EventSource {
    const { start, members, watched, transformations } = this;
    context.spend(transformations.length >> 4);
    return new EventSource(start, members, watched, [...transformations, transformation]);
  }

  token(context: Context): string {
    return seal(context, PURPOSE, this);
  }

  override describe(): string {
    return "[event source]";
  }
}
