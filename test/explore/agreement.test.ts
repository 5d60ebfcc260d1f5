import { check, start } from 'bottomhalf';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { isComplete, take } from '../../src/explore/shorten.js';
import { Flag, Tabled } from '../../src/explore/tabled.js';
import { LiveRun } from '../../src/runtime/live-run.js';
import { configure } from '../../src/engine/config.js';
import { World } from '../../src/engine/world.js';
import { cpuCounts, PLATFORMS, runs } from '../support/generated.js';

const name = ({ thread, choices }, beyond) => `${thread} [${choices}]${beyond ? ' beyond' : ''}`;

function tabledMoves(tabled) {
  const moves = [];
  const step = (_, flags) => moves.push(name(tabled.moves()[0], flags & Flag.Beyond));
  tabled.expand({ step, fault: step });
  if (isComplete(tabled)) tabled.conclude({ step, fault: step });
  return moves.sort();
}

function expectSameActors(live, tabled) {
  const { slotNames, tables } = tabled.linker;
  for (const id of new Set([...slotNames.filter((_, slot) => tables[slot]), ...live.actorIds])) {
    const slot = tabled.linker.slotOf(id);
    const { behaviour, states } = tables[slot];
    expect([id, behaviour.key(live.actors.stateOf(id))]).toEqual([
      id,
      behaviour.key(states[tabled.vector[slot]]),
    ]);
  }
}

/** Every log of a completed run, by starting live actors afresh for each schedule. */
function bruteForce(scenario, options, budget) {
  const world = new World(scenario, configure(scenario, options, true));
  const logs = new Set();
  const prefixes = [[]];
  for (let schedules = 0; prefixes.length > 0; schedules++) {
    if (schedules === budget) return undefined;
    const live = new LiveRun(world);
    for (const move of prefixes.pop()) live.force(move);
    for (let moves = live.moves(); moves.length > 0; moves = live.moves()) {
      if (live.schedule.length > 60 || moves.some(({ beyond }) => beyond)) return undefined;
      prefixes.push(...moves.slice(1).map((move) => [...live.schedule, move]));
      if (schedules + prefixes.length > budget) return undefined;
      live.step(0);
    }
    if (live.over && !live.violation) logs.add(JSON.stringify(live.log.map(({ text }) => text)));
  }
  return logs;
}

describe.each(PLATFORMS)('%s', (_, generated) => {
  test('live actors and the tables agree at every step', () => {
    let steps = 0;
    const picks = fc.array(fc.nat(999), { minLength: 80, maxLength: 80 });
    const agree = ({ scenario, preempt }, cpus, schedule) => {
      const options = { cpus, preempt, outcomes: true };
      const live = start(scenario, options);
      const tabled = new Tabled(new World(scenario, configure(scenario, options, true)));
      tabled.restore(tabled.initial);
      for (const pick of schedule) {
        const moves = live.moves();
        expect(moves.map((move) => name(move, move.beyond)).sort()).toEqual(tabledMoves(tabled));
        if (moves.length === 0) return;
        const move = moves[pick % moves.length];
        live.step(move);
        const taken = take(tabled, move);
        steps++;
        if (live.violation)
          return void expect(taken).toMatch(new RegExp(`^${live.violation.kind} `));
        expect(taken).toBe(true);
        expectSameActors(live, tabled);
        if (live.over) return;
      }
    };
    fc.assert(
      fc.property(generated({ racy: true, endless: true }), cpuCounts(1, 2, 3), picks, agree),
      runs(60),
    );
    expect(steps).toBeGreaterThan(500);
  });

  test('the outcomes of tiny programs are those of a brute-force enumeration', () => {
    let several = 0;
    const agree = ({ scenario, preempt }, cpus) => {
      const options = { cpus, preempt, outcomes: true, allow: ['data-race'] };
      const logs = bruteForce(scenario, options, 60);
      fc.pre(logs !== undefined);
      const { outcomes } = check(scenario, { ...options, all: true });
      expect(new Set(outcomes.map((log) => JSON.stringify(log)))).toEqual(logs);
      several += Number(logs.size > 1);
    };
    fc.assert(
      fc.property(generated({ racy: true, maxCalls: 2 }), cpuCounts(1, 2), agree),
      runs(25),
    );
    expect(several).toBeGreaterThan(2);
  });
});
