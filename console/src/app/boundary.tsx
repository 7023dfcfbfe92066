import { CircleAlert } from "lucide-react";
import { Component, type ReactNode } from "react";
import { asError } from "../state/load";
import { Button } from "../ui/button";
import { Empty } from "../ui/notice";

/** A page that fails to load or to draw says so, and leaves the others in reach. */
export class Boundary extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError(thrown: unknown): { error: Error } {
    return { error: asError(thrown) };
  }

  override render(): ReactNode {
    const { error } = this.state;
    if (!error) return this.props.children;
    const action = <Button onClick={() => location.reload()}>Reload</Button>;
    return (
      <Empty icon={CircleAlert} title="This page could not be shown" action={action}>
        {error.message}
      </Empty>
    );
  }
}
