import type { GraphQLSchema } from "graphql";
import { Maximize, ZoomIn, ZoomOut } from "lucide-react";
import { type ReactNode, useMemo, useState } from "react";
import { IconButton } from "../ui/button";
import { type Box, draw, HEAD_HEIGHT, type Link, ROW_HEIGHT } from "./diagram-layout";

const ZOOM_STEP = 1.25;

export function Diagram({ schema }: { schema: GraphQLSchema }): ReactNode {
  const { boxes, links, width, height } = useMemo(() => draw(schema), [schema]);
  /** Undefined while it fits the screen. */
  const [zoom, setZoom] = useState<number>();
  const [pointed, setPointed] = useState<Box>();
  const scale = zoom ?? 1;
  return (
    <div className="diagram">
      <div
        className={`canvas ${zoom ? "" : "fits"}`}
        tabIndex={0}
        role="group"
        aria-label="Types and relations"
      >
        <svg viewBox={`0 0 ${width} ${height}`} width={width * scale} height={height * scale}>
          {links.map((link, index) => (
            <path
              key={index}
              className={`link ${[link.from.box, link.to.box].some((box) => box === pointed) ? "lit" : ""}`}
              d={pathOf(link)}
            />
          ))}
          {boxes.map((box) => (
            <g
              key={box.name}
              onPointerEnter={() => setPointed(box)}
              onPointerLeave={() => setPointed(undefined)}
            >
              <TypeBox box={box} />
            </g>
          ))}
        </svg>
      </div>
      <div className="row tight zoom">
        <IconButton icon={ZoomOut} label="Zoom out" onClick={() => setZoom(scale / ZOOM_STEP)} />
        <IconButton icon={Maximize} label="Fit to the screen" onClick={() => setZoom(undefined)} />
        <IconButton icon={ZoomIn} label="Zoom in" onClick={() => setZoom(zoom ? zoom * ZOOM_STEP : 1)} />
      </div>
    </div>
  );
}

function TypeBox({ box: { name, kind, rows, x, y, width, height } }: { box: Box }): ReactNode {
  return (
    <g className={`type ${kind}`} transform={`translate(${x} ${y})`}>
      <rect width={width} height={height} rx={8} />
      <path className="head" d={`M0 ${HEAD_HEIGHT}V8q0-8 8-8h${width - 16}q8 0 8 8V${HEAD_HEIGHT}z`} />
      <text className="name" x={12} y={22}>
        {name}
      </text>
      <text className="kind" x={width - 12} y={22}>
        {kind}
      </text>
      {rows.map((row, index) => (
        <g key={row.name} transform={`translate(0 ${middleOf(index) + 4})`}>
          <text x={12}>{row.name}</text>
          <text className={row.target ? "target" : "scalar"} x={width - 12}>
            {row.type}
          </text>
        </g>
      ))}
    </g>
  );
}

function middleOf(row: number | undefined): number {
  return row === undefined ? HEAD_HEIGHT / 2 : HEAD_HEIGHT + 4 + (row + 0.5) * ROW_HEIGHT;
}

/** A curve between the sides that face each other, with a crow's foot for many and a bar for one. */
function pathOf({ from, to }: Link): string {
  const isLeftOf = (a: Box, b: Box): boolean => a.x + a.width < b.x;
  const end = (
    { box, row, isMany }: Link["to"],
    other: Box,
  ): { x: number; y: number; out: number; mark: string } => {
    const out = isLeftOf(other, box) ? -1 : 1;
    const [x, y] = [out < 0 ? box.x : box.x + box.width, box.y + middleOf(row)];
    const mark = isMany ? `M${x} ${y - 6}l${out * 11} 6l${-out * 11} 6` : `M${x + out * 7} ${y - 5}v10`;
    return { x: x + out * 12, y, out, mark: `${mark}M${x} ${y}h${out * 12}` };
  };
  const [a, b] = [end(from, to.box), end(to, from.box)];
  const reach = Math.max(Math.abs(a.x - b.x) / 2, 32);
  return `${a.mark}C${a.x + a.out * reach} ${a.y} ${b.x + b.out * reach} ${b.y} ${b.x} ${b.y}${b.mark}`;
}
