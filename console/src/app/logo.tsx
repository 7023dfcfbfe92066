import type { ReactNode } from "react";

export function Logo(): ReactNode {
  return (
    <div className="logo">
      <img src={`${import.meta.env.BASE_URL}logo.svg`} alt="" />
      <span>Rewild</span>
    </div>
  );
}
