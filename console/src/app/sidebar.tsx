import { LogOut, Moon, Sun } from "lucide-react";
import { Fragment, type ReactNode } from "react";
import { DatabaseSwitcher } from "../databases/database-switcher";
import { href, useRoute } from "../state/route";
import { signOut } from "../state/session";
import { useStore } from "../state/store";
import { theme, toggleTheme } from "../state/theme";
import { Logo } from "./logo";
import { pageAt, PAGES } from "./pages";

export function Sidebar(): ReactNode {
  const current = pageAt(useRoute().path[0]);
  const isDark = useStore(theme) === "dark";
  const themeLabel = isDark ? "Light theme" : "Dark theme";
  return (
    <aside className="sidebar">
      <Logo />
      <DatabaseSwitcher />
      <nav aria-label="Pages">
        {PAGES.map(({ path, label, group, icon: Icon }, index) => (
          <Fragment key={path}>
            {group !== PAGES[index - 1]?.group && <small>{group}</small>}
            <a href={href([path])} title={label} aria-current={path === current.path ? "page" : undefined}>
              <Icon aria-hidden />
              <span>{label}</span>
            </a>
          </Fragment>
        ))}
      </nav>
      <footer>
        <button type="button" title={themeLabel} onClick={toggleTheme}>
          {isDark ? <Sun aria-hidden /> : <Moon aria-hidden />}
          <span>{themeLabel}</span>
        </button>
        <button type="button" title="Sign out" onClick={signOut}>
          <LogOut aria-hidden />
          <span>Sign out</span>
        </button>
      </footer>
    </aside>
  );
}
