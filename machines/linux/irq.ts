import { assertEvent, assign, emit, setup } from 'xstate';
import { misuse, reply, type Emitted, type Value } from '../core/protocol.js';

export type IrqAction = {
  /** Null stands for the default primary handler, which wakes the thread. */
  handler: string | null;
  /** The id of the action's IRQ thread. */
  threaded: string | null;
  dev: Value;
  flags: number;
};

type Context = { actions: IrqAction[]; depth: number; holders: string[] };

type Event =
  | { type: 'REQUEST'; action: IrqAction }
  | { type: 'RELEASE'; dev: Value }
  | { type: 'DELIVER'; thread: string }
  | { type: 'HANDLED' | 'DISABLE' | 'ENABLE' | 'QUIET?' | 'DISABLED?' | 'ACTIONS?' };

export const IRQF_SHARED = 0x80;
export const IRQF_ONESHOT = 0x2000;

const actionOf = ({ actions }: Context, event: Event): IrqAction | undefined =>
  actions.find(({ dev }) => event.type === 'RELEASE' && dev === event.dev);

/** An interrupt line. An edge that it turns away is replayed later, as if it had come later. */
export const irqMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    allShare: ({ context, event }) =>
      event.type === 'REQUEST' &&
      context.actions.every(
        ({ flags }) =>
          flags & event.action.flags & IRQF_SHARED &&
          !((flags ^ event.action.flags) & IRQF_ONESHOT),
      ),
    unknownDevice: ({ context, event }) => !actionOf(context, event),
    lastAction: ({ context }) => context.actions.length === 1,
    lastDisable: ({ context }) => context.depth === 1,
    mayDeliver: ({ context }) =>
      context.actions.length > 0 && context.depth === 0 && context.holders.length === 0,
  },
  actions: {
    add: assign(({ context, event }) => {
      assertEvent(event, 'REQUEST');
      return { actions: [...context.actions, event.action] };
    }),
    tellAction: emit(({ context, event }) => reply(actionOf(context, event))),
    remove: assign(({ context, event }) => ({
      actions: context.actions.filter((action) => action !== actionOf(context, event)),
    })),
    disable: assign(({ context }) => ({ depth: context.depth + 1 })),
    enable: assign(({ context }) => ({ depth: context.depth - 1 })),
    clearDepth: assign({ depth: 0 }),
    begin: assign(({ event }) => ({ holders: event.type === 'DELIVER' ? [event.thread] : [] })),
    end: assign({ holders: [] }),
    tellActions: emit(({ context }) => reply(context.actions)),
    yes: emit(reply(true)),
    no: emit(reply(false)),
    notRequested: emit(misuse('frees IRQ $name, which was not requested with that dev_id')),
    unbalanced: emit(misuse('enables IRQ $name, which is not disabled')),
  },
}).createMachine({
  id: 'irq',
  context: { actions: [], depth: 0, holders: [] },
  type: 'parallel',
  on: { 'ACTIONS?': { actions: 'tellActions' }, 'DISABLED?': { actions: 'no' } },
  states: {
    line: {
      initial: 'unrequested',
      states: {
        unrequested: {
          on: {
            REQUEST: { target: 'requested', actions: ['add', 'yes'] },
            RELEASE: { actions: 'notRequested' },
            DISABLE: { actions: 'no' },
            ENABLE: { actions: 'no' },
          },
        },
        requested: {
          initial: 'enabled',
          exit: 'clearDepth',
          on: {
            REQUEST: [{ guard: 'allShare', actions: ['add', 'yes'] }, { actions: 'no' }],
            RELEASE: [
              { guard: 'unknownDevice', actions: 'notRequested' },
              { guard: 'lastAction', target: 'unrequested', actions: ['tellAction', 'remove'] },
              { actions: ['tellAction', 'remove'] },
            ],
          },
          states: {
            enabled: {
              on: {
                DISABLE: { target: 'disabled', actions: 'disable' },
                ENABLE: { actions: 'unbalanced' },
              },
            },
            disabled: {
              on: {
                DISABLE: { actions: 'disable' },
                'DISABLED?': { actions: 'yes' },
                ENABLE: [
                  { guard: 'lastDisable', target: 'enabled', actions: 'enable' },
                  { actions: 'enable' },
                ],
              },
            },
          },
        },
      },
    },
    delivery: {
      initial: 'quiet',
      on: {
        DELIVER: { guard: 'mayDeliver', target: '.inProgress', actions: ['begin', 'tellActions'] },
      },
      states: {
        quiet: { on: { 'QUIET?': { actions: 'yes' } } },
        inProgress: { on: { HANDLED: { target: 'quiet', actions: 'end' } } },
      },
    },
  },
});
