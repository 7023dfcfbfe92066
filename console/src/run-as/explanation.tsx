import { type Value, valueAt } from "@server/values/value";
import { ShieldCheck, ShieldX } from "lucide-react";
import type { ReactNode } from "react";
import { listAt, textAt, textOf } from "../fql/values";
import { href } from "../state/route";
import { BUILT_IN_ROLES } from "../ui/name-field";

/** What the server says of the things that it denied, the silently left out included. */
export function Explanation({ explanation }: { explanation: Value }): ReactNode {
  const denials = listAt(explanation, "denials");
  const unauthorized = textAt(explanation, "unauthorized");
  const roles = listAt(explanation, "roles").map(textOf);
  const omitted = textOf(valueAt(explanation, "omitted"));
  const isDenied = denials.length > 0 || unauthorized !== "";
  return (
    <section className={`explanation ${isDenied ? "denied" : ""}`} aria-label="Explanation">
      <h2>
        {isDenied ? <ShieldX aria-hidden /> : <ShieldCheck aria-hidden />}
        {isDenied ? "Why access was denied" : "Nothing was denied"}
      </h2>
      {unauthorized ? (
        <p>{unauthorized}</p>
      ) : (
        <p className="muted">
          Roles in force:{" "}
          {roles.length === 0 ? "none" : roles.map((role) => <RoleLink key={role} name={role} />)}
        </p>
      )}
      {listAt(explanation, "notMemberOf").map((refusal, index) => (
        <Verdict key={index} subject="membership predicate" refusal={refusal} />
      ))}
      {denials.map((denial, index) => (
        <article key={index}>
          <h3>
            {textAt(denial, "action")} on <code>{textAt(denial, "resource")}</code>
          </h3>
          <p>{textAt(denial, "reason")}</p>
          {textAt(denial, "function") && (
            <p>
              The role of <code>{textAt(denial, "function")}</code> was in force.
            </p>
          )}
          {listAt(denial, "predicates").map((refusal, position) => (
            <Verdict key={position} subject="predicate" refusal={refusal} />
          ))}
          {listAt(denial, "documents")
            .map(textOf)
            .map((document) => (
              <code key={document}>{document}</code>
            ))}
        </article>
      ))}
      {omitted !== "0" && <p className="muted">And {omitted} more.</p>}
    </section>
  );
}

function RoleLink({ name }: { name: string }): ReactNode {
  return BUILT_IN_ROLES.includes(name) ? <b>{name} </b> : <a href={href(["roles", name])}>{name} </a>;
}

function Verdict({ subject, refusal }: { subject: string; refusal: Value }): ReactNode {
  const threw = textAt(refusal, "threw");
  return (
    <p className="muted">
      The {subject} of <RoleLink name={textAt(refusal, "role")} />
      {threw ? "failed:" : "returned"} <code>{threw || textOf(valueAt(refusal, "returned"))}</code>
    </p>
  );
}
