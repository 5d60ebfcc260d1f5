/** Parses an outline with tree-sitter's C grammar, into plain nodes that hold the real tokens. */
import type { Node as TreeNode, Parser, TreeCursor } from 'web-tree-sitter';
import { InputError } from '../../engine/errors.js';
import { parserBinaries } from '../../host/index.js';
import { LIMITS } from '../limits.js';
import type { Word } from './outline.js';
import { errorAt, type Token } from './tokens.js';

export interface Node {
  /** The grammar's name for it, such as `if_statement`. */
  readonly type: string;
  /** Its role in its parent, such as `condition`. */
  readonly field: string | null;
  /** Its first token. */
  readonly token: Token;
  /** Without brackets and separators. */
  readonly children: readonly Node[];
  readonly strings?: readonly Token[];
}

export type Parse = (words: readonly Word[]) => Node;

export const optional = (node: Node, field: string): Node | undefined =>
  node.children.find((child) => child.field === field);

export function child(node: Node, field: string): Node {
  const found = optional(node, field);
  if (!found) throw errorAt(node.token, `this ${describe(node)} has no ${field}`);
  return found;
}

export const childrenIn = (node: Node, field: string): Node[] =>
  node.children.filter((child) => child.field === field);

export const describe = (node: Node): string => node.type.replaceAll('_', ' ');

const PUNCTUATION = new Set('( ) [ ] { } ; , : ?'.split(' '));
/** Words are laid out at this pitch, so that an offset in the text gives the word. */
const PITCH = 10;

const PREFIXES = new Set(['unary_expression', 'pointer_expression', 'cast_expression']);
const POSTFIXES = new Set(['update_expression', 'field_expression', 'subscript_expression']);

/** The grammar reads `!n--` as `(!n)--`, and then applies any further postfix to all of that. */
function bindPostfix(node: Node): Node {
  const [prefix] = node.children;
  if (!POSTFIXES.has(node.type) || !PREFIXES.has(prefix.type)) return node;
  const operand = prefix.children.at(-1)!;
  const children = node.children.with(0, { ...operand, field: prefix.field });
  const bound = bindPostfix({ ...node, field: operand.field, token: operand.token, children });
  return { ...prefix, field: node.field, children: prefix.children.with(-1, bound) };
}

/** Undoes the outline's disguises. */
function trueType(type: string, { text }: Token): string {
  if (type === 'true') return 'identifier';
  if (type === 'sizeof_expression' && text === '_Alignof') return 'alignof_expression';
  if (type !== 'while_statement' || text === 'while') return type;
  return text === 'switch' ? 'switch_statement' : 'lone_case';
}

function convert(cursor: TreeCursor, words: readonly Word[], depth: number): Node {
  const { nodeType: type, currentFieldName: field, startIndex } = cursor;
  const { token, strings } = words[Math.min(Math.ceil(startIndex / PITCH), words.length - 1)];
  if (depth > LIMITS.treeDepth)
    throw errorAt(token, `statements and expressions nest more than ${LIMITS.treeDepth} deep`);
  if (type === 'string_literal') return { type, field, token, children: [], strings };
  const children: Node[] = [];
  if (cursor.gotoFirstChild()) {
    do if (!PUNCTUATION.has(cursor.nodeType)) children.push(convert(cursor, words, depth + 1));
    while (cursor.gotoNextSibling());
    cursor.gotoParent();
  }
  return bindPostfix({ type: trueType(type, token), field, token, children });
}

function syntaxError(root: TreeNode, words: readonly Word[]): InputError {
  let node = root;
  for (let inner: TreeNode | undefined = root; inner;) {
    node = inner;
    inner = node.children.find((part) => part.hasError || part.isMissing);
  }
  const index = Math.ceil(node.startIndex / PITCH);
  const { token } = words[Math.min(index, words.length - 1)];
  if (!node.isMissing) return errorAt(token, `syntax error at ${token.text}`);
  const before = words[Math.max(index - 1, 0)].token;
  const wanted = node.isNamed ? 'a name or a value' : node.type;
  return errorAt(before, `syntax error: expected ${wanted} after ${before.text}`);
}

function parse(parser: Parser, words: readonly Word[]): Node {
  const text = words.map((word) => word.text.padEnd(PITCH)).join('');
  // Recovery from errors can take quadratic time, so it gets only a short while.
  let [patience, failedAt] = [100, -1];
  const tree = parser.parse(text, null, {
    progressCallback({ hasError, currentOffset }) {
      if (hasError && failedAt < 0) failedAt = currentOffset / 2;
      return hasError && patience-- === 0;
    },
  });
  if (!tree) {
    parser.reset();
    const { token } = words[Math.min(Math.floor(failedAt / PITCH), words.length - 1)];
    throw errorAt(token, 'syntax error here or shortly before');
  }
  const cursor = tree.walk();
  try {
    if (tree.rootNode.hasError) throw syntaxError(tree.rootNode, words);
    return convert(cursor, words, 0);
  } finally {
    cursor.delete();
    tree.delete();
  }
}

async function start(): Promise<Parse> {
  const { Language, Parser } = await import('web-tree-sitter');
  const { runtime, grammar } = await parserBinaries();
  // Without `locateFile` it works out a URL that it will not use, and not every bundle has one.
  await Parser.init({ wasmBinary: runtime, locateFile: (name: string) => name });
  const parser = new Parser().setLanguage(await Language.load(grammar));
  return (words) => parse(parser, words);
}

let started: Promise<Parse> | undefined;

export const loadParser = (): Promise<Parse> => (started ??= start());
