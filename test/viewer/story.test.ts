import { check, replay, run, type Scenario } from 'bottomhalf';
import { describe, expect, test } from 'vitest';
import teardown from '../../examples/teardown.js';
import { headingOf } from '../../src/viewer/heading.js';
import { stopsOf } from '../../src/viewer/page/stops.js';
import { record } from '../../src/viewer/record.js';
import type { Story } from '../../src/viewer/story.js';
import { tell } from '../../src/viewer/tell.js';
import nested from './drivers/nested.js';
import relay from './drivers/relay.js';
import windowsRelay from './drivers/windows-relay.js';

function storyOf(scenario: Scenario, token?: string): Promise<Story> {
  const recording = record((watching) =>
    token ? replay(scenario, token, watching) : run(scenario, watching),
  );
  return tell(recording, headingOf(recording.result, []));
}

const nameAt = ({ rows }: Story, row: number) => /\w+/.exec(rows[row].text)![0];

const arrowsIn = (story: Story) =>
  story.arrows.map(({ from, to, kind }) => `${nameAt(story, from)} ${kind} ${nameAt(story, to)}`);

describe('a natural run', async () => {
  const story = await storyOf(relay);

  test('has an arrow from each request to the handler that it starts, and from each wake-up', () => {
    const round = [
      'mod_timer cause tick',
      'tasklet_schedule cause pass',
      'schedule_work cause finish',
      'complete cause wait_for_completion',
    ];
    expect(arrowsIn(story)).toEqual(Array(6).fill(round).flat());
  });

  test('lights only states and transitions that its charts have', () => {
    for (const { kind, changes } of story.actors) {
      const { states, edges, stays } = story.drawings[kind];
      const labels = [
        stays,
        ...states.flatMap((s) => s.stays),
        ...edges.map((e) => e.labels),
      ].flat();
      for (const { event, active, taken } of changes) {
        expect(states.map(({ id }) => id)).toEqual(expect.arrayContaining(active.slice(1)));
        expect(labels.map(({ key }) => key)).toEqual(expect.arrayContaining([...taken]));
        expect(taken.length > 0).toBe(event !== undefined);
      }
    }
  });

  test('shows at each stop the state that its row has brought about', () => {
    const { changes } = story.actors.find(({ id }) => id === 'tasklet:pass')!;
    const seen = stopsOf(story.rows, false)
      .filter(({ row }) => /pass/.test(story.rows[row].text))
      .map(({ row, last }) => {
        const { active } = changes.findLast((change) => change.row <= last)!;
        return [story.rows[row].text, active.flatMap((id) => id.split('.')[2] ?? []).join()];
      });
    expect(seen.slice(0, 2)).toEqual([
      ['tasklet_schedule(pass)', 'quiet,scheduled'],
      ['pass() starts as tasklet', 'running,idle'],
    ]);
  });

  test.each([false, true])('has stops that cover each row once (inner rows: %s)', (withInner) => {
    const covered = stopsOf(story.rows, withInner).flatMap(({ first, last }) =>
      story.rows.slice(first, last + 1),
    );
    expect(covered).toEqual(story.rows);
  });

  test('puts each log line at the call that printed it, on its line of the source', () => {
    expect(story.log).toHaveLength(6);
    for (const { row, text } of story.log) {
      const [file, line] = story.rows[row].place!;
      expect([text, nameAt(story, row)]).toEqual([expect.stringMatching(/\] finished$/), 'printk']);
      expect(story.sources[file].lines[line - 1]).toContain("k.printk('finished')");
    }
  });

  test('gives each handler a span of its own', () => {
    const started = story.spans.map(
      ({ first, last, thread }) =>
        story.rows
          .slice(first, last + 1)
          .filter((row) => row.thread === thread && row.type === 'enter').length,
    );
    expect(Math.max(...started)).toBe(1);
    expect(started.filter(Boolean)).toHaveLength(19);
  });

  test('claims nothing about other schedules', () => {
    expect(story.heading.tone).toBe('neutral');
    expect(story.heading.headline).toBe('This one schedule ran to its end');
  });
});

test("a softirq's span lies inside that of the task which it interrupts", async () => {
  const { spans } = await storyOf(nested);
  const [task, softirq] = ['task', 'softirq'].map((is) => spans.find(({ level }) => level === is)!);
  expect([softirq.cpu, softirq.depth]).toEqual([task.cpu, task.depth + 1]);
  expect(softirq.first).toBeGreaterThan(task.first);
  expect(softirq.last).toBeLessThan(task.last);
});

test("a DPC's cause is the call that set its timer", async () => {
  const round = [
    'KeSetTimer cause pass',
    'ExQueueWorkItem cause finish',
    'KeSetEvent cause KeWaitForSingleObject',
  ];
  expect(arrowsIn(await storyOf(windowsRelay))).toEqual([
    'PsCreateSystemThread cause main',
    ...Array(12).fill(round).flat(),
  ]);
});

test('the two sides of a race are joined', async () => {
  const story = await storyOf(teardown, check(teardown).violations[0].replay);
  expect(arrowsIn(story)).toEqual(['mod_timer cause poll', 'kfree conflict dev']);
});
