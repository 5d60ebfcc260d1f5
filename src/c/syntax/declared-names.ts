/** Finds the declarations of a header and the names that they declare, without parsing them. */

// Each runs to the next mark that is outside a literal. Inside braces, a semicolon ends nothing.
const TO_BOUNDARY = /[^{};"']*(?:(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')[^{};"']*)*[{};]/y;
const TO_BRACE = /[^{}"']*(?:(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')[^{}"']*)*[{}]/y;
const ATTRIBUTE =
  /\b(?:__attribute__|__aligned|__printf)\s*\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)|\b__packed\b/g;
const TYPE_HEAD = /^(?:\w+\s+)*?(struct|union|enum)(?:\s+(\w+))?\s*$/;

/** A tag's name is `struct x`, `union x` or `enum x`. `head` is what comes before any brace. */
function namesIn(entry: string, head: string): string[] {
  const type = head.endsWith(';') || head.endsWith(')') ? null : TYPE_HEAD.exec(head);
  if (type) {
    const [open, close] = [entry.indexOf('{'), entry.lastIndexOf('}')];
    const body = entry.slice(open, close);
    const constants = type[1] === 'enum' ? body.match(/(?<=[{,]\s*)[A-Za-z_]\w*/g) : null;
    const aliases =
      entry
        .slice(close)
        .replace(ATTRIBUTE, '')
        .match(/\b[A-Za-z_]\w*/g) ?? [];
    return [...(type[2] ? [`${type[1]} ${type[2]}`] : []), ...(constants ?? []), ...aliases];
  }
  const declarators = head.split('=')[0];
  const callable = /\(\s*\*\s*(\w+)\s*\)|\b(\w+)\s*\((?!\s*\*)/.exec(declarators);
  if (callable) return [callable[1] ?? callable[2]];
  return declarators.match(/\b(?<!\b(?:struct|union|enum)\s+)\w+(?=\s*(?:[,;[]|$))/g) ?? [];
}

/** Gives each name's declaration. `code` has neither comments nor directives. */
export function declarationsIn(
  code: string,
  fail: (offset: number, reason: string) => never,
): Map<string, string> {
  const found = new Map<string, string>();
  let [start, end, depth] = [0, 0, 0];
  let head: string | undefined;
  const headUpTo = (limit: number): string =>
    code.slice(start, limit).replace(ATTRIBUTE, '').trim();

  for (;;) {
    const scanner = depth > 0 ? TO_BRACE : TO_BOUNDARY;
    scanner.lastIndex = end;
    if (!scanner.test(code)) break;
    end = scanner.lastIndex;
    const mark = code[end - 1];
    if (mark === '{' && depth++ === 0) head ??= headUpTo(end - 1);
    if (mark === '}' && depth-- === 0) fail(end - 1, 'this } has no {');
    if (depth > 0) continue;
    const endsFunction = mark === '}' && head!.endsWith(')') && !head!.includes('=');
    if (mark !== ';' && !endsFunction) continue;
    const entry = code.slice(start, end).trim();
    // A prototype does not hide the definition that came before it.
    for (const name of namesIn(entry, head ?? headUpTo(end)))
      if (head !== undefined || !found.has(name)) found.set(name, entry);
    start = end;
    head = undefined;
  }

  const unfinished = code.slice(start).search(/\S/);
  if (unfinished >= 0) fail(start + unfinished, 'this declaration never ends');
  return found;
}
