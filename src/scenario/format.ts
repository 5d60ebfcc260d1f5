/** The text of a scenario's `printk` or `DbgPrint`, which take what `console.log` takes. */

const ESCAPES: Record<string, string> = { '\n': '\\n', '\t': '\\t', '\r': '\\r', '\\': '\\\\' };

function quoted(text: string): string {
  const mark = ["'", '"', '`'].find((candidate) => !text.includes(candidate)) ?? "'";
  const escaped = text.replace(/[\n\t\r\\]/g, (character) => ESCAPES[character]);
  return `${mark}${escaped.replaceAll(mark, `\\${mark}`)}${mark}`;
}

/** A value as source, on one line. What lies more than `depth` objects down is only named. */
function shown(value: unknown, depth = 2): string {
  if (typeof value === 'string') return quoted(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function')
    return value.name ? `[Function: ${value.name}]` : '[Function (anonymous)]';
  if (typeof value !== 'object' || value === null)
    return Object.is(value, -0) ? '-0' : String(value);
  const kind = value.constructor?.name ?? 'Object';
  const prefix = kind === 'Object' ? '' : `${kind} `;
  const entries = Object.entries(value);
  if (entries.length === 0) return Array.isArray(value) ? '[]' : `${prefix}{}`;
  if (depth < 0) return `[${kind}]`;
  if (Array.isArray(value)) return `[ ${value.map((item) => shown(item, depth - 1)).join(', ')} ]`;
  const fields = entries.map(
    ([key, item]) => `${/^[a-z_]\w*$/i.test(key) ? key : quoted(key)}: ${shown(item, depth - 1)}`,
  );
  return `${prefix}{ ${fields.join(', ')} }`;
}

const plain = (value: unknown): string => (typeof value === 'string' ? value : shown(value));

const hasOwnText = (value: object): boolean =>
  ![undefined, Object.prototype.toString, Array.prototype.toString].includes(value.toString);

const CONVERSIONS: Record<string, (value: unknown) => string> = {
  s: (value) =>
    typeof value === 'string' || (value && typeof value === 'object' && hasOwnText(value))
      ? String(value)
      : shown(value, 0),
  d: (value) => shown(typeof value === 'bigint' ? value : Number(value)),
  i: (value) => shown(typeof value === 'bigint' ? value : parseInt(String(value))),
  f: (value) => shown(parseFloat(String(value))),
  j: (value) => String(JSON.stringify(value)),
  o: (value) => shown(value, 4),
  O: (value) => shown(value),
  c: () => '',
};

export function format(text: string, ...values: unknown[]): string {
  if (typeof text !== 'string' || values.length === 0)
    return [text, ...values].map(plain).join(' ');
  const filled = text.replace(/%([sdifjoOc%])/g, (whole, letter: string) => {
    if (letter === '%') return '%';
    return values.length > 0 ? CONVERSIONS[letter](values.shift()) : whole;
  });
  return [filled, ...values.map(plain)].join(' ');
}
