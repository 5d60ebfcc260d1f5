/** Places a chart's states and routes its edges, so that the page has only to draw them. */
import type { ELK, ElkExtendedEdge, ElkNode } from 'elkjs';
import { newElk } from '../../host/index.js';
import type { Box, Drawing, DrawnEdge, DrawnState } from '../story.js';
import { TEXT } from '../metrics.js';
import { statesIn, type ChartState, type Label, type Statechart } from './statechart.js';

const STAY_COLUMNS = 24;
const DOT = 8;

const SPACING = {
  'elk.spacing.nodeNode': '14',
  'elk.spacing.edgeNode': '10',
  'elk.spacing.edgeEdge': '11',
  'elk.spacing.edgeLabel': '3',
  'elk.layered.spacing.nodeNodeBetweenLayers': '10',
  'elk.layered.spacing.edgeNodeBetweenLayers': '10',
  'elk.layered.spacing.edgeEdgeBetweenLayers': '6',
  'elk.layered.nodePlacement.strategy': 'NETWORK_SIMPLEX',
  'elk.layered.cycleBreaking.strategy': 'DEPTH_FIRST',
};

const WHOLE = {
  ...SPACING,
  'elk.algorithm': 'layered',
  'elk.direction': 'DOWN',
  'elk.hierarchyHandling': 'INCLUDE_CHILDREN',
  'elk.json.shapeCoords': 'ROOT',
  'elk.json.edgeCoords': 'ROOT',
  'elk.padding': '[top=4,left=4,bottom=4,right=4]',
};

const ON_TOP = { 'elk.layered.layering.layerConstraint': 'FIRST' };

let elk: Promise<ELK> | undefined;

const columnsOf = (line: readonly Label[]): number => line.map(({ text }) => text).join(' ').length;

function inLines(labels: readonly Label[]): Label[][] {
  const lines: Label[][] = [];
  for (const label of labels) {
    const last = lines.at(-1);
    if (last && columnsOf([...last, label]) <= STAY_COLUMNS) last.push(label);
    else lines.push([label]);
  }
  return lines;
}

/** A guard goes under its event, which keeps charts narrow. */
const broken = (labels: readonly Label[]): Label[] =>
  labels.flatMap(({ key, text }) =>
    (text.length > 16 ? text.split(/ (?=\[|and |or )/) : [text]).map((part) => ({
      key,
      text: part,
    })),
  );

const startOf = ({ id }: ChartState): string => `${id}.(start)`;

/** Edges into a parent's children come in at its top, so they are kept clear of its name. */
function paddingOf(parent: ChartState, edges: Statechart['edges']): string {
  const inside = new Set(parent.children.flatMap(statesIn).map(({ id }) => id));
  const entered = edges.some(({ from, to }) => inside.has(from) !== inside.has(to));
  const left = 8 + (entered ? parent.name.length * TEXT.name.width : 0);
  return `[top=24,left=${left},bottom=8,right=8]`;
}

function nodeOf(state: ChartState, edges: Statechart['edges']): ElkNode {
  const { id, name, children, initial, stays } = state;
  if (children.length > 0) {
    const start = initial
      ? [{ id: startOf(state), width: DOT, height: DOT, layoutOptions: ON_TOP }]
      : [];
    return {
      id,
      children: [...start, ...children.map((child) => nodeOf(child, edges))],
      layoutOptions: { ...SPACING, 'elk.alignment': 'TOP', 'elk.padding': paddingOf(state, edges) },
    };
  }
  const lines = inLines(stays);
  const widths = lines.map((line) => columnsOf(line) * TEXT.small.width);
  return {
    id,
    width: Math.max(name.length * TEXT.name.width, ...widths) + 16,
    height: TEXT.name.height + lines.length * TEXT.small.height + 8,
  };
}

function boxOf({ x = 0, y = 0, width = 0, height = 0 }: Partial<Box>): Box {
  const { round } = Math;
  return { x: round(x), y: round(y), width: round(width), height: round(height) };
}

const nodesIn = (node: ElkNode): ElkNode[] => [node, ...(node.children ?? []).flatMap(nodesIn)];

export async function layOut({ root, edges }: Statechart): Promise<Drawing> {
  const states = statesIn(root);
  const starting = states.filter(({ initial }) => initial);
  const links = [
    ...starting.map((state) => ({ from: startOf(state), to: state.initial!, labels: [] })),
    ...edges.map((edge) => ({ ...edge, labels: broken(edge.labels) })),
  ];
  const unrouted = links.map(({ from, to, labels }, index): ElkExtendedEdge => {
    const width = Math.max(...labels.map(({ text }) => text.length)) * TEXT.label.width + 4;
    const height = labels.length * TEXT.label.height + 2;
    const layoutOptions = { 'elk.edgeLabels.inline': 'true' };
    return {
      id: `edge ${index}`,
      sources: [from],
      targets: [to],
      labels: labels.length > 0 ? [{ text: 'label', width, height, layoutOptions }] : [],
    };
  });
  const engine = await (elk ??= newElk());
  const graph = await engine.layout<ElkNode>({
    id: root.id,
    children: nodeOf(root, edges).children ?? [],
    edges: unrouted,
    layoutOptions: WHOLE,
  });
  const boxes = new Map(nodesIn(graph).map((node) => [node.id, boxOf(node)]));
  const drawnState = ({ id, name, kind, description, stays }: ChartState): DrawnState => ({
    id,
    name,
    kind,
    description,
    stays: inLines(stays),
    box: boxes.get(id)!,
  });
  const drawnEdge = ({ sections = [], labels }: ElkExtendedEdge, index: number): DrawnEdge => ({
    points: sections
      .flatMap(({ startPoint, bendPoints = [], endPoint }) => [startPoint, ...bendPoints, endPoint])
      .map(({ x, y }) => [Math.round(x), Math.round(y)]),
    labels: links[index].labels,
    box: labels?.[0] && boxOf(labels[0]),
  });
  return {
    box: boxOf(graph),
    states: states.slice(1).map(drawnState),
    starts: starting.map((state) => boxes.get(startOf(state))!),
    edges: graph.edges!.map(drawnEdge),
    stays: root.stays,
  };
}
