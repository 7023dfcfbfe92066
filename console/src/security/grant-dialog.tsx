import { type ReactNode, useState } from "react";
import type { Language } from "../api/definitions";
import { lambdaOf } from "../fql/build";
import { Editor } from "../ui/editor";
import { Segments } from "../ui/fields";
import { FormDialog } from "../ui/form-dialog";
import { type Grant, templateFor } from "./grants";

interface Props {
  readonly title: string;
  /** An action, `membership` or `claims`. */
  readonly subject: string;
  readonly language: Language;
  readonly grant: Grant;
  readonly onChange: (grant: Grant) => void;
  readonly onClose: () => void;
}

const CHOICES = [
  ["never", "Never"],
  ["always", "Always"],
  ["predicate", "If a predicate holds"],
] as const;

export function GrantDialog({ title, subject, language, grant, onChange, onClose }: Props): ReactNode {
  const old = typeof grant === "boolean" ? undefined : grant;
  const [choice, setChoice] = useState<(typeof CHOICES)[number][0]>(
    old ? "predicate" : grant ? "always" : "never",
  );
  const [text, setText] = useState(old?.text ?? templateFor(subject, language));

  function apply(): void {
    if (choice !== "predicate") onChange(choice === "always");
    else if (text !== old?.text) onChange({ text, value: language === "v4" ? lambdaOf(text) : text });
    onClose();
  }

  return (
    <FormDialog title={title} action="Apply" shape="wide" onSubmit={apply} onClose={onClose}>
      <Segments label="Granted" value={choice} choices={CHOICES} onChange={setChoice} />
      {choice === "predicate" && (
        <div className="field">
          <Editor label="Predicate" value={text} onChange={setText} />
          <small>
            In FQL {language}. Only <code>true</code> grants; an error or any other value denies. The caller
            is <code>{language === "v4" ? "CurrentIdentity()" : "Query.identity()"}</code>.
          </small>
        </div>
      )}
    </FormDialog>
  );
}
