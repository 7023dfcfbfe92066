import type { Value } from "../../values/value";

export const BUILT_IN_ROLE_NAMES = ["admin", "server", "server-readonly", "client"] as const;
export type BuiltInRole = (typeof BUILT_IN_ROLE_NAMES)[number];

export function builtInRoleOf(role: Value | undefined): BuiltInRole | undefined {
  return BUILT_IN_ROLE_NAMES.find((name) => name === role);
}
