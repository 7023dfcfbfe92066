import { type LucideIcon, Plus, SearchX } from "lucide-react";
import { Fragment, type ReactNode, useState } from "react";
import type { Loading } from "../state/load";
import { href, useRoute, visit } from "../state/route";
import { Button, IconButton } from "./button";
import { Empty, Loaded, Spinner } from "./notice";
import { Page } from "./page";

interface Props<T> {
  readonly title: string;
  readonly noun: string;
  readonly icon: LucideIcon;
  readonly items: Loading<readonly T[]>;
  /** Says what they are for, while there are none. */
  readonly introduction: string;
  readonly badge?: (item: T) => ReactNode;
  readonly detail: (item: T) => ReactNode;
  /** Takes the place of the detail. */
  readonly newForm?: ReactNode;
  /** Lies over it. */
  readonly newDialog?: ReactNode;
}

/** A list of named things beside the chosen one, at `#/<page>/<name>`. `?new=1` makes another. */
export function Browser<T extends { name: string }>(props: Props<T>): ReactNode {
  const { title, noun, icon: Icon, items, badge, detail, newForm, newDialog } = props;
  const { path, options } = useRoute();
  const [page = "", name] = path;
  const [filter, setFilter] = useState("");
  const isNew = options.has("new");
  const create = (): void => visit(href(path.slice(0, 2), { new: "1" }));

  if (!items.data?.length && !(items.data && isNew && newForm)) {
    const action = (
      <Button look="primary" icon={Plus} onClick={create}>
        New {noun}
      </Button>
    );
    return (
      <Page title={title}>
        <Loaded from={items} what={title.toLowerCase()}>
          {() => (
            <Empty icon={Icon} title={`No ${title.toLowerCase()} yet`} action={action}>
              {props.introduction}
            </Empty>
          )}
        </Loaded>
        {isNew && newDialog}
      </Page>
    );
  }

  const chosen = name === undefined ? items.data[0] : items.data.find((item) => item.name === name);
  const showsForm = isNew && Boolean(newForm);
  const matches = items.data.filter((item) => item.name.toLowerCase().includes(filter.toLowerCase()));
  return (
    <div className="browser">
      <nav aria-label={title}>
        <header>
          <h2>{title}</h2>
          <IconButton icon={Plus} label={`New ${noun}`} onClick={create} />
        </header>
        <input
          type="search"
          placeholder="Filter"
          aria-label={`Filter ${title.toLowerCase()}`}
          value={filter}
          onChange={(event) => setFilter(event.target.value)}
        />
        <div className="items">
          {matches.map((item) => (
            <a
              key={item.name}
              href={href([page, item.name])}
              aria-current={item === chosen && !showsForm ? "page" : undefined}
            >
              <span>
                {item.name.split(/(?<=[_.])/).map((part, index) => (
                  <Fragment key={index}>
                    {part}
                    <wbr />
                  </Fragment>
                ))}
              </span>
              {badge?.(item)}
            </a>
          ))}
          {filter && matches.length === 0 && <small>No name matches.</small>}
        </div>
      </nav>
      {showsForm && newForm}
      {!showsForm && chosen && detail(chosen)}
      {!showsForm &&
        !chosen &&
        (items.state === "stale" ? (
          <Spinner />
        ) : (
          <Empty icon={SearchX} title={`There is no ${noun} named ${name ?? ""}`} />
        ))}
      {isNew && newDialog}
    </div>
  );
}
