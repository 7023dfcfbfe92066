import { History } from "lucide-react";
import { type ReactNode, useState } from "react";
import { localInputOf } from "../fql/times";
import { href } from "../state/route";
import { Button } from "../ui/button";

const STEPS = [
  ["−1 day", -86_400],
  ["−1 hour", -3600],
  ["−1 min", -60],
  ["+1 min", 60],
] as const;

/** Picks the moment at which a collection is shown. */
export function TimeBar({ collection, at }: { collection: string; at: string }): ReactNode {
  const shown = new Date(at);
  const [typed, setTyped] = useState<string>();
  const travel = (millis: number): void => {
    if (Number.isNaN(millis)) return;
    location.replace(
      href(["collections", collection], { at: new Date(Math.min(millis, Date.now())).toISOString() }),
    );
  };
  return (
    <div className="bar warning">
      <History aria-hidden />
      <label className="row">
        As of
        <input
          type="datetime-local"
          step={1}
          value={typed ?? localInputOf(shown)}
          onChange={({ target }) => {
            setTyped(target.value);
            travel(Date.parse(target.value));
          }}
          onBlur={() => setTyped(undefined)}
        />
      </label>
      {STEPS.map(([label, seconds]) => (
        <Button key={label} look="quiet" onClick={() => travel(shown.getTime() + seconds * 1000)}>
          {label}
        </Button>
      ))}
    </div>
  );
}
