import { readSource } from '../c/syntax/source.js';
import { pathOf } from '../host/index.js';
import type { Header } from '../primitive/primitive.js';

/** Reads a C header for a primitive: `headerFile(new URL('bell.h', import.meta.url))`. */
export function headerFile(place: string | { readonly href: string }): Header {
  const file = pathOf(typeof place === 'string' ? place : place.href);
  return { file, text: readSource(file) };
}
