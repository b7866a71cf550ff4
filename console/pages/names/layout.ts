import { graphlib, layout } from '@dagrejs/dagre';
import type { Grant } from '../../api/types';
import { inWords } from '../../names';

export interface Box {
  name: string;
  label: string;
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface Drawing {
  width: number;
  height: number;
  boxes: Box[];
  arrows: { grant: Grant; path: string }[];
}

const LONGEST_LABEL = 30;
const ruler = document.createElement('canvas').getContext('2d');

function boxOf(role: string): Pick<Box, 'label' | 'width' | 'height'> {
  const name = inWords(role);
  const letters = [...name];
  // The end names the tenant, so it is the middle that is left out.
  const label =
    letters.length > LONGEST_LABEL ? `${letters.slice(0, 16).join('')}…${letters.slice(-12).join('')}` : name;
  if (ruler) ruler.font = `600 14px ${getComputedStyle(document.body).fontFamily}`;
  return { label, width: (ruler?.measureText(label).width ?? 9 * label.length) + 28, height: 36 };
}

/** A curve that leaves the first point, bends towards those between, and ends at the last. */
function curveThrough(points: { x: number; y: number }[]): string {
  const pieces = points.map(({ x, y }, at) => {
    const next = points[at + 1];
    if (at === 0 || !next) return `${at === 0 ? 'M' : 'L'}${x} ${y}`;
    return `Q${x} ${y} ${(x + next.x) / 2} ${(y + next.y) / 2}`;
  });
  return pieces.join('');
}

/** Places each senior role above the roles that it inherits. */
export function drawRoles(roles: string[], grants: Grant[]): Drawing {
  const names = [...new Set([...grants.flatMap(({ what, to }) => [to, what]), ...roles])];
  const graph = new graphlib.Graph().setGraph({ nodesep: 20, ranksep: 46, marginx: 8, marginy: 8 });
  for (const name of names) graph.setNode(name, boxOf(name));
  for (const { what, to } of grants) graph.setEdge(to, what, {});
  layout(graph);
  const { width = 0, height = 0 } = graph.graph();
  return {
    width,
    height,
    boxes: names.map((name) => ({ name, ...graph.node(name) })),
    arrows: grants.map((grant) => ({ grant, path: curveThrough(graph.edge(grant.to, grant.what).points) })),
  };
}
