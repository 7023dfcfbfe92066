import { permissionDenied } from "../../db/errors";
import type { Guard } from "./guard";

export class ExportAccess {
  constructor(readonly guard: Guard) {
    if (guard.rights.builtIn !== "admin") throw permissionDenied();
  }
}
