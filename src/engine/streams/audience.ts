import { EVERY_TOPIC, type Topic, type Topics, type Touched } from "../../db/feed/topics";

interface Followed<Listener> {
  /** The time of the last write that was announced. */
  lastTs: number;
  readonly byTopic: Map<Topic, Set<Listener>>;
}

/** Who listens to what. Finding those whom a write concerns costs nothing for the others. */
export class Audience<Listener> {
  private readonly databases = new Map<number, Followed<Listener>>();

  add(listener: Listener, interests: readonly Topics[]): void {
    for (const { database, topics } of interests) {
      const followed = this.databases.get(database) ?? {
        lastTs: 0,
        byTopic: new Map<Topic, Set<Listener>>(),
      };
      this.databases.set(database, followed);
      const { byTopic } = followed;
      for (const topic of topics)
        byTopic.set(topic, (byTopic.get(topic) ?? new Set<Listener>()).add(listener));
    }
  }

  remove(listener: Listener, interests: readonly Topics[]): void {
    for (const { database, topics } of interests) {
      const byTopic = this.databases.get(database)?.byTopic;
      if (!byTopic) continue;
      for (const topic of topics) {
        const listeners = byTopic.get(topic);
        if (listeners?.delete(listener) && listeners.size === 0) byTopic.delete(topic);
      }
      if (byTopic.size === 0) this.databases.delete(database);
    }
  }

  /** The time of the last write to a database that all its listeners have been told of. */
  announcedUntil(database: number): number {
    return this.databases.get(database)?.lastTs ?? 0;
  }

  /** A listener is told once for each of its topics that the transaction touched. */
  announce(transaction: readonly Touched[], tell: (listener: Listener, ts: number) => void): void {
    for (const { database, ts, topics } of transaction) {
      const byTopic = this.databases.get(database)?.byTopic;
      if (!byTopic) continue;
      const heard = topics.includes(EVERY_TOPIC) ? byTopic.keys() : topics;
      for (const topic of heard) byTopic.get(topic)?.forEach((listener) => tell(listener, ts));
    }
    for (const { database, ts } of transaction) {
      const followed = this.databases.get(database);
      if (followed) followed.lastTs = ts;
    }
  }
}
