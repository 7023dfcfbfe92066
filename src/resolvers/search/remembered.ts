import type { Ref } from "../../values/value";
import type { Reader } from "../reader";

/** Null stands for an absent document. The others are all of one collection. */
type RefTest = (refs: readonly (Ref | null)[], reader: Reader) => boolean[];

const CAPACITY = 65_536;

/**
 * Asks `test` about each document once, however many lead to it. Otherwise a filter from books to their author's books
 * would be quadratic, and each further relation would multiply that. An answer holds for one reader, until it writes.
 */
export function remembered(test: RefTest): RefTest {
  const memories = new WeakMap<Reader, { writes: number; answers: Map<bigint | undefined, boolean> }>();
  return (refs, reader) => {
    const { transaction } = reader.gate;
    const { writes } = transaction.usage;
    transaction.spend(refs.length);
    let memory = memories.get(reader);
    if (memory?.writes !== writes || memory.answers.size > CAPACITY)
      memories.set(reader, (memory = { writes, answers: new Map() }));
    const { answers } = memory;
    const fresh = [
      ...new Map(refs.filter((ref) => !answers.has(ref?.id)).map((ref) => [ref?.id, ref])).values(),
    ];
    if (fresh.length > 0) test(fresh, reader).forEach((holds, at) => answers.set(fresh[at]?.id, holds));
    return refs.map((ref) => answers.get(ref?.id) === true);
  };
}
