import type { LucideIcon } from "lucide-react";
import type { ComponentProps, ReactNode } from "react";

interface Props extends ComponentProps<"button"> {
  readonly look?: "primary" | "danger" | "quiet";
  readonly icon?: LucideIcon;
}

export function Button({ look, icon: Icon, children, ...rest }: Props): ReactNode {
  return (
    <button type="button" className={`button ${look ?? ""}`} {...rest}>
      {Icon && <Icon aria-hidden />}
      {children}
    </button>
  );
}

export function IconButton({ label, ...rest }: Props & { icon: LucideIcon; label: string }): ReactNode {
  return <Button className="button quiet square" aria-label={label} title={label} {...rest} />;
}
