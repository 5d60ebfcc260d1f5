/** One mistake shows as many violations. This gathers them by what they blame, the worst first. */
import type { ViolationKind } from '../../machines/core/protocol.js';
import type { Site } from '../engine/errors.js';
import { keyOf } from '../engine/values.js';
import type { Cause, ReportedViolation } from './results.js';
import type { Row } from './trace.js';

/** What corrupts memory, then what stops the machine, then what breaks a rule. Others come last. */
const WORST_FIRST: readonly ViolationKind[] = [
  'use-after-free',
  'double-free',
  'out-of-bounds',
  'null-dereference',
  'run-after-unload',
  'active-object',
  'deadlock',
  'livelock',
  'sleep-in-atomic',
  'assertion',
  'api-misuse',
  'data-race',
  'leak',
];

const rankOf = (kind: ViolationKind): number =>
  WORST_FIRST.includes(kind) ? WORST_FIRST.indexOf(kind) : WORST_FIRST.length;

const worstFirst = (a: ReportedViolation, b: ReportedViolation): number =>
  rankOf(a.kind) - rankOf(b.kind) || a.trace.rows.length - b.trace.rows.length;

const lineAt = (site: Site | undefined): string[] => (site ? [`${site.file}:${site.line}`] : []);

const marked = ({ trace }: ReportedViolation, mark: Row['mark']): Row | undefined =>
  trace.rows.find((row) => row.mark === mark);

/** The pointer that the thread at fault last found to be NULL. */
function nullPointer(violation: ReportedViolation): string[] {
  const { thread } = marked(violation, 'here') ?? {};
  return violation.trace.rows
    .flatMap(
      (row) => (row.thread === thread && /^read (.+): (?:0|NULL)$/.exec(row.text)?.[1]) || [],
    )
    .slice(-1);
}

/** The lines and the variables that a violation blames. */
function blamedBy(violation: ReportedViolation): string[] {
  const { kind, site, message } = violation;
  const other = marked(violation, 'other');
  switch (kind) {
    case 'use-after-free':
      return lineAt(other?.site ?? site);
    case 'double-free':
      return [other?.site, site].flatMap(lineAt);
    case 'active-object':
      return lineAt(site);
    case 'null-dereference':
      return nullPointer(violation);
    case 'data-race':
      return /^(?:reads|writes) (.+)/.exec(other?.text ?? '')?.slice(1) ?? [];
    case 'leak':
      return [message.replace(/#\d+/g, '')];
    case 'deadlock':
    case 'livelock':
      return [
        keyOf(violation.trace.rows.flatMap((row) => (row.mark ? lineAt(row.site) : [])).sort()),
      ];
    default:
      return lineAt(site).map((line) => `${kind} ${line}`);
  }
}

/** Which handler was still to run, when which thread took its memory or its code away. */
function outliving(violation: ReportedViolation): string | undefined {
  const { kind, message, trace } = violation;
  const [handler] = /\S+\(\)/.exec(message) ?? [];
  const taker =
    kind === 'use-after-free'
      ? marked(violation, 'other')
      : trace.rows.find(
          ({ text }) => kind === 'run-after-unload' && text === 'the code is unmapped',
        );
  return handler && taker && `${handler} ${taker.thread}`;
}

interface Blame {
  readonly violation: ReportedViolation;
  readonly blamed: readonly string[];
  readonly outlives: string | undefined;
}

/** A handler that the exit routine fails to stop outlives both what that frees and the code. */
const shareCause = (a: Blame, b: Blame): boolean =>
  a.blamed.some((blamed) => b.blamed.includes(blamed)) ||
  (a.outlives !== undefined &&
    a.outlives === b.outlives &&
    [a, b].some(({ violation }) => violation.kind === 'run-after-unload'));

/** The distinct violations, in groups that each begin with their worst and shortest. */
export function groupByCause(found: readonly ReportedViolation[]): ReportedViolation[][] {
  const distinct = new Map<string, ReportedViolation>();
  for (const violation of found.toSorted(worstFirst)) {
    const key = keyOf([violation.kind, violation.message, lineAt(violation.site)]);
    if (!distinct.has(key)) distinct.set(key, violation);
  }
  const left = new Set<Blame>(
    [...distinct.values()].map((violation) => ({
      violation,
      blamed: blamedBy(violation),
      outlives: outliving(violation),
    })),
  );
  const groups: ReportedViolation[][] = [];
  for (const first of left) {
    const group = [first];
    left.delete(first);
    for (const member of group)
      for (const other of left)
        if (shareCause(member, other) && left.delete(other)) group.push(other);
    groups.push(group.map(({ violation }) => violation).sort(worstFirst));
  }
  return groups;
}

/** The fields of a result that tell of its violations: all of them by cause, or only the worst. */
export function findings(
  found: readonly ReportedViolation[],
  all = false,
): { violations: ReportedViolation[]; causes?: Cause[] } {
  const groups = groupByCause(found);
  const violations = groups.flat();
  if (!all) return { violations: violations.slice(0, 1) };
  const causes = groups.map((group) => ({
    kind: group[0].kind,
    violations: group.map((violation) => violations.indexOf(violation)),
  }));
  return { violations, causes };
}
