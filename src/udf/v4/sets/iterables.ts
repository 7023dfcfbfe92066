export function* mapped<T, U>(items: Iterable<T>, each: (item: T) => U): Generator<U> {
  for (const item of items) yield each(item);
}

export function* filtered<T>(items: Iterable<T>, keeps: (item: T) => boolean): Generator<T> {
  for (const item of items) if (keeps(item)) yield item;
}

export function nextOf<T>(iterator: Iterator<T>): T | undefined {
  const result = iterator.next();
  return result.done ? undefined : result.value;
}

/** Merges sorted sequences, giving together the items that are equal, in the order of their sequences. */
export function* merged<T>(
  sequences: readonly Iterable<T>[],
  compare: (a: T, b: T) => number,
): Generator<[T, ...T[]]> {
  interface Head {
    item: T;
    readonly number: number;
    readonly rest: Iterator<T>;
  }
  const compareHeads = (a: Head, b: Head): number => compare(a.item, b.item) || a.number - b.number;
  const heap = new Heap(compareHeads);
  const advance = (number: number, rest: Iterator<T>): void => {
    const item = nextOf(rest);
    if (item !== undefined) heap.add({ item, number, rest });
  };
  sequences.forEach((sequence, number) => advance(number, sequence[Symbol.iterator]()));
  for (let first; (first = heap.take());) {
    const equals = [first];
    while (heap.least && compare(heap.least.item, first.item) === 0) equals.push(heap.take() as Head);
    yield equals.map(({ item }) => item) as [T, ...T[]];
    for (const { number, rest } of equals) advance(number, rest);
  }
}

class Heap<T> {
  private readonly items: T[] = [];

  constructor(private readonly compare: (a: T, b: T) => number) {}

  get least(): T | undefined {
    return this.items[0];
  }

  add(item: T): void {
    const { items } = this;
    let position = items.length;
    while (position > 0) {
      const parent = (position - 1) >> 1;
      if (this.compare(items[parent] as T, item) <= 0) break;
      items[position] = items[parent] as T;
      position = parent;
    }
    items[position] = item;
  }

  take(): T | undefined {
    const { items, least } = this;
    const item = items.pop() as T;
    if (items.length === 0) return least;
    let position = 0;
    for (let child = 1; child < items.length; child = 2 * position + 1) {
      if (child + 1 < items.length && this.compare(items[child + 1] as T, items[child] as T) < 0) child++;
      if (this.compare(item, items[child] as T) <= 0) break;
      items[position] = items[child] as T;
      position = child;
    }
    items[position] = item;
    return least;
  }
}

/** Gathers neighbours that belong together. */
export function* grouped<T>(items: Iterable<T>, together: (a: T, b: T) => boolean): Generator<[T, ...T[]]> {
  let group: [T, ...T[]] | undefined;
  for (const item of items) {
    if (group && together(group[0], item)) {
      group.push(item);
    } else {
      if (group) yield group;
      group = [item];
    }
  }
  if (group) yield group;
}

export function inDirection<T>(compare: (a: T, b: T) => number, descending: boolean): (a: T, b: T) => number {
  return descending ? (a, b) => compare(b, a) : compare;
}
