import { createContext } from "react";

/** Whether the secret is an admin's key, which can be scoped to child databases, roles and documents. */
export const IsAdmin = createContext(false);
