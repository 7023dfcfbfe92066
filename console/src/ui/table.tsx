import type { ReactNode } from "react";

export function Table(props: { label: string; columns: readonly string[]; children: ReactNode }): ReactNode {
  return (
    <div className="table">
      <table aria-label={props.label}>
        <thead>
          <tr>
            {props.columns.map((column, index) => (
              <th key={index} scope="col">
                {column}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>{props.children}</tbody>
      </table>
    </div>
  );
}
