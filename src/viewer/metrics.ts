/** Charts are laid out without a browser, so their text is monospaced, in these sizes. */
const sized = (size: number, height: number): Record<'size' | 'width' | 'height', number> => ({
  size,
  width: size * 0.61,
  height,
});

export const TEXT = { name: sized(12, 15), label: sized(10, 12), small: sized(9, 11) };
