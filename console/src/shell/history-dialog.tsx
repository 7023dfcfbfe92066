import { History } from "lucide-react";
import type { ReactNode } from "react";
import { useStore } from "../state/store";
import { Button } from "../ui/button";
import { Code } from "../ui/code";
import { Dialog } from "../ui/dialog";
import { Empty } from "../ui/notice";
import { history, input, setHistory } from "./transcript";

export function HistoryDialog({ onClose }: { onClose: () => void }): ReactNode {
  const texts = useStore(history);
  const pick = (text: string): void => {
    input.set(text);
    onClose();
  };
  return (
    <Dialog title="History" shape="drawer" onClose={onClose}>
      {texts.length === 0 ? (
        <Empty icon={History} title="Nothing has been run yet" />
      ) : (
        <div className="content stack">
          {texts.map((text) => (
            <button key={text} type="button" className="pick" onClick={() => pick(text)}>
              <Code text={text} />
            </button>
          ))}
        </div>
      )}
      <footer>
        <small>Kept for this database, until you close the tab or sign out.</small>
        <Button disabled={texts.length === 0} onClick={() => setHistory([])}>
          Forget all
        </Button>
      </footer>
    </Dialog>
  );
}
