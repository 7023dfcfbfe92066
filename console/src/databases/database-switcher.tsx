import { ChevronRight, ChevronsUpDown, Database } from "lucide-react";
import { type ReactNode, use, useState } from "react";
import { bearer } from "../api/http";
import { v4 } from "../api/v4";
import { IsAdmin } from "../app/is-admin";
import { fql } from "../fql/build";
import { listAt, nameOf } from "../fql/values";
import { useLoad } from "../state/load";
import { href, useRoute } from "../state/route";
import { database, scopedSecret } from "../state/session";
import { IconButton } from "../ui/button";
import { Dialog } from "../ui/dialog";
import { Loaded } from "../ui/notice";

const TOP = "Top database";

export function childPath(parent: string, name: string): string {
  return parent === "" ? name : `${parent}/${name}`;
}

async function listChildren(path: string): Promise<string[]> {
  const page = await v4(fql`Paginate(Databases(), { size: 100000 })`, bearer(scopedSecret(undefined, path)));
  return listAt(page, "data").map(nameOf).sort();
}

export function DatabaseSwitcher(): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const name = database || TOP;
  if (!use(IsAdmin)) return null;
  return (
    <>
      <button
        type="button"
        className="switcher"
        title={name}
        aria-label={`Switch database: ${name}`}
        onClick={() => setOpen(true)}
      >
        <Database aria-hidden />
        <span className="clipped">{name}</span>
        <ChevronsUpDown aria-hidden />
      </button>
      {isOpen && (
        <Dialog title="Switch database" onClose={() => setOpen(false)}>
          <ul className="content branches">
            <Branch path="" name={TOP} onPick={() => setOpen(false)} />
          </ul>
          <footer>
            <a className="button" href={href(["databases"])} onClick={() => setOpen(false)}>
              Manage child databases
            </a>
          </footer>
        </Dialog>
      )}
    </>
  );
}

function Branch({ path, name, onPick }: { path: string; name: string; onPick: () => void }): ReactNode {
  const page = useRoute().path.slice(0, 1);
  const [isOpen, setOpen] = useState(path === "" || `${database}/`.startsWith(`${path}/`));
  return (
    <li>
      <div className="row">
        <IconButton
          icon={ChevronRight}
          label={`Children of ${name}`}
          aria-expanded={isOpen}
          onClick={() => setOpen(!isOpen)}
        />
        <a
          href={href(page, { db: path })}
          aria-current={path === database ? "page" : undefined}
          onClick={onPick}
        >
          {name}
        </a>
      </div>
      {isOpen && <Children path={path} onPick={onPick} />}
    </li>
  );
}

function Children({ path, onPick }: { path: string; onPick: () => void }): ReactNode {
  return (
    <Loaded from={useLoad(listChildren, path)} what="databases">
      {(names) => (
        <ul>
          {names.map((name) => (
            <Branch key={name} path={childPath(path, name)} name={name} onPick={onPick} />
          ))}
          {names.length === 0 && <li className="muted">No child databases</li>}
        </ul>
      )}
    </Loaded>
  );
}
