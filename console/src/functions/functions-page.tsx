import { SquareFunction } from "lucide-react";
import type { ReactNode } from "react";
import { listDefinitions } from "../api/definitions";
import { useLoad } from "../state/load";
import { Browser } from "../ui/browser";
import { Badge } from "../ui/page";
import { FunctionForm } from "./function-form";
import { isStub, languageOf } from "./function-model";

export function FunctionsPage(): ReactNode {
  return (
    <Browser
      title="Functions"
      noun="function"
      icon={SquareFunction}
      items={useLoad(listDefinitions, "functions")}
      introduction="A function is a stored query. It can run with a role of its own, and stand behind a GraphQL @resolver."
      badge={(each) =>
        isStub(each) ? <Badge tone="warning">Stub</Badge> : languageOf(each) === "v10" && <Badge>v10</Badge>
      }
      detail={(each) => <FunctionForm key={`${each.name} ${each.ts}`} definition={each} />}
      newForm={<FunctionForm />}
    />
  );
}
