import type { ReactNode } from "react";
import { AddMenu } from "../ui/add-menu";
import type { Resource } from "./resources";

export function ResourcePicker(props: {
  resources: readonly Resource[];
  onPick: (resource: Resource) => void;
}): ReactNode {
  const { resources, onPick } = props;
  const pick = (position: string): void => {
    const resource = resources[Number(position)];
    if (resource) onPick(resource);
  };
  return (
    <AddMenu label="Add a resource" onPick={pick}>
      {[...new Set(resources.map(({ kind }) => kind))].map((group) => (
        <optgroup key={group} label={group}>
          {resources.map(
            ({ kind, name }, position) =>
              kind === group && (
                <option key={name} value={position}>
                  {name}
                </option>
              ),
          )}
        </optgroup>
      ))}
    </AddMenu>
  );
}
