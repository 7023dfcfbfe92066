import { ChevronLeft, ChevronRight } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Button } from "./button";

export const PAGE_SIZE = 50;

export interface PageOf<T> {
  readonly items: readonly T[];
  /** The cursor of the next page, as text. */
  readonly next: string | undefined;
}

export interface Paging {
  readonly cursor: string | null;
  /** The cursors that led to this page. */
  readonly trail: readonly string[];
  readonly setTrail: (trail: readonly string[]) => void;
}

export function usePaging(): Paging {
  const [trail, setTrail] = useState<readonly string[]>([]);
  return { cursor: trail.at(-1) ?? null, trail, setTrail };
}

export function Pager({ paging, page }: { paging: Paging; page: PageOf<unknown> | undefined }): ReactNode {
  const [count, next] = [page?.items.length ?? 0, page?.next];
  const { trail, setTrail } = paging;
  const start = trail.length * PAGE_SIZE;
  return (
    <footer className="pager">
      <span>{count > 0 && `${start + 1}–${start + count}${next ? "" : ` of ${start + count}`}`}</span>
      <Button icon={ChevronLeft} disabled={trail.length === 0} onClick={() => setTrail(trail.slice(0, -1))}>
        Previous
      </Button>
      <Button disabled={!next} onClick={() => next && setTrail([...trail, next])}>
        Next
        <ChevronRight aria-hidden />
      </Button>
    </footer>
  );
}
