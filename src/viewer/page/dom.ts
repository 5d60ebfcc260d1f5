/// <reference lib="dom" />
/** The only way that text gets into a page: as text nodes and attribute values. */
import { printable } from '../../report/text.js';

type Attributes = Readonly<Record<string, string | number | undefined>>;
type Child = Node | string;

const visible = (text: string): string => text.split('\t').map(printable).join('\t');

export function fill(element: Element, children: readonly Child[]): void {
  element.replaceChildren();
  for (const child of children) element.append(typeof child === 'string' ? visible(child) : child);
}

function build<Made extends Element>(made: Made, attributes: Attributes, children: Child[]): Made {
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined) made.setAttribute(name, String(value));
  fill(made, children);
  return made;
}

export const tag = <Name extends keyof HTMLElementTagNameMap>(
  name: Name,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Name] => build(document.createElement(name), attributes, children);

export const shape = <Name extends keyof SVGElementTagNameMap>(
  name: Name,
  attributes: Attributes = {},
  ...children: Child[]
): SVGElementTagNameMap[Name] =>
  build(document.createElementNS('http://www.w3.org/2000/svg', name), attributes, children);

export function button(text: string, title: string, action: () => void): HTMLButtonElement {
  const made = tag('button', { type: 'button', title }, text);
  made.addEventListener('click', action);
  return made;
}

export const pageData = <Data>(): Data =>
  JSON.parse(document.getElementById('data')!.textContent) as Data;

/** Scrolls a positioned pane, and nothing around it, until an element in it is well in view. */
export function reveal(pane: HTMLElement, element: Element, margin = 48): void {
  const [outer, inner] = [pane.getBoundingClientRect(), element.getBoundingClientRect()];
  const [above, below] = [inner.top - outer.top - margin, inner.bottom - outer.bottom + margin];
  if (above < 0) pane.scrollTop += above;
  else if (below > 0) pane.scrollTop += Math.min(above, below);
}

type Point = readonly [x: number, y: number];

/** A line with a head at its end. A marker would not take the colour of its line. */
export function arrowAlong(points: readonly Point[], attributes: Attributes): SVGGElement {
  const [x, y] = points.at(-1)!;
  const [fromX, fromY] = points.findLast((point) => point[0] !== x || point[1] !== y) ?? [x, y];
  const degrees = (Math.atan2(y - fromY, x - fromX) * 180) / Math.PI;
  return shape(
    'g',
    attributes,
    shape('polyline', { points: points.join(' ') }),
    shape('path', { d: 'M0 0L-6 3V-3Z', transform: `translate(${x} ${y}) rotate(${degrees})` }),
  );
}
