import { graphlib, layout } from "@dagrejs/dagre";
import {
  getNamedType,
  getNullableType,
  type GraphQLSchema,
  isEnumType,
  isListType,
  isObjectType,
} from "graphql";

export const ROW_HEIGHT = 24;
export const HEAD_HEIGHT = 34;
/** Of the diagram's monospaced font. */
const CHARACTER_WIDTH = 7.3;
const MARGIN = 40;

export interface Row {
  readonly name: string;
  readonly type: string;
  readonly target?: string;
  readonly isMany?: boolean;
}

interface Shape {
  readonly name: string;
  readonly kind: "collection" | "embedded" | "enum";
  readonly rows: readonly Row[];
}

export interface Box extends Shape {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** From the row of a field to the head of its type, or to the row of the one field that points back. */
export interface Link {
  readonly from: { readonly box: Box; readonly row: number; readonly isMany: boolean };
  readonly to: { readonly box: Box; readonly row?: number; readonly isMany: boolean };
}

export interface Drawing {
  readonly boxes: readonly Box[];
  readonly links: readonly Link[];
  readonly width: number;
  readonly height: number;
}

/** The declared types, without the roots, pages and members that the server adds. */
function shapesOf(schema: GraphQLSchema): Shape[] {
  const roots: unknown[] = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
  const types = Object.values(schema.getTypeMap()).filter(
    (type) => !type.name.startsWith("__") && !roots.includes(type),
  );
  const pages = new Map<string, string>();
  for (const type of types.filter(isObjectType)) {
    const { data, after, before } = type.getFields();
    if (data && after && before && type.name.endsWith("Page"))
      pages.set(type.name, getNamedType(data.type).name);
  }
  return types.flatMap((type): Shape[] => {
    const { name } = type;
    if (isEnumType(type))
      return [{ name, kind: "enum", rows: type.getValues().map((each) => ({ name: each.name, type: "" })) }];
    if (!isObjectType(type) || pages.has(name)) return [];
    const all = Object.values(type.getFields());
    const rows = all
      .filter((field) => field.name !== "_id" && field.name !== "_ts")
      .map((field) => {
        const named = getNamedType(field.type);
        const item = pages.get(named.name);
        const target = item ?? (isObjectType(named) || isEnumType(named) ? named.name : undefined);
        const isMany = item !== undefined || isListType(getNullableType(field.type));
        return { name: field.name, type: item ? `[${item}]` : String(field.type), target, isMany };
      });
    return [{ name, kind: rows.length < all.length ? "collection" : "embedded", rows }];
  });
}

function sizeOf({ name, rows }: Shape): { width: number; height: number } {
  const longest = rows.reduce(
    (most, row) => Math.max(most, row.name.length + row.type.length + 4),
    name.length + 13,
  );
  return {
    width: Math.ceil(longest * CHARACTER_WIDTH) + 24,
    height: HEAD_HEIGHT + rows.length * ROW_HEIGHT + 8,
  };
}

export function draw(schema: GraphQLSchema): Drawing {
  const shapes = shapesOf(schema);
  const graph = new graphlib.Graph().setGraph({
    rankdir: "LR",
    nodesep: 32,
    ranksep: 88,
    marginx: MARGIN,
    marginy: MARGIN,
  });
  // A prefix keeps a type's name apart from the members of the objects that the library keeps its nodes in.
  const key = (name: string): string => `type ${name}`;
  for (const shape of shapes) graph.setNode(key(shape.name), sizeOf(shape));
  for (const { name, rows } of shapes)
    for (const { target } of rows.toReversed())
      if (target && target !== name && graph.hasNode(key(target)) && !graph.hasEdge(key(target), key(name)))
        graph.setEdge(key(name), key(target), {});
  layout(graph);

  const boxes = shapes.map((shape) => {
    const { x, y, width, height } = graph.node(key(shape.name)) as Box;
    return { ...shape, x: x - width / 2, y: y - height / 2, width, height };
  });
  const extent = (edge: (box: Box) => number): number =>
    boxes.reduce((most, box) => Math.max(most, edge(box)), 0) + MARGIN;
  return {
    boxes,
    links: linksOf(boxes),
    width: extent((box) => box.x + box.width) + MARGIN,
    height: extent((box) => box.y + box.height),
  };
}

function linksOf(boxes: readonly Box[]): Link[] {
  const byName = new Map(boxes.map((box) => [box.name, box]));
  return boxes.flatMap((box) =>
    box.rows.flatMap(({ target = "", isMany = false }, row): Link[] => {
      const other = byName.get(target);
      if (!other) return [];
      const [back, ...rivals] = other.rows.filter((each) => each.target === box.name);
      const isPair =
        other !== box &&
        rivals.length === 0 &&
        box.rows.filter((each) => each.target === target).length === 1;
      if (!back || !isPair) return [{ from: { box, row, isMany: false }, to: { box: other, isMany } }];
      const to = { box: other, row: other.rows.indexOf(back), isMany };
      return box.name < other.name ? [{ from: { box, row, isMany: back.isMany ?? false }, to }] : [];
    }),
  );
}
