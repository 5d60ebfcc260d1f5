/** `linux` and `windows`: where a scenario begins. */
import type { Kernel } from '../../machines/core/protocol.js';
import { refuseUnknownOptions } from '../engine/options.js';
import type { Platform, Scenario } from '../engine/program.js';
import { defineScenario, type Dialect } from '../scenario/common.js';
import { callerOf } from '../scenario/sites.js';
import type { Catalogue } from './catalogue.js';
import { primitive, type ApiOf, type Primitive } from './primitive.js';

export interface Scenarios<Api, Defaults> {
  /** Declares a driver. `defaults` apply unless options say otherwise. */
  scenario(name: string, build: (k: Api) => void, defaults?: Defaults): Scenario;
  /** The same kernel with further primitives, from `primitive()` in `bottomhalf/kernel`. */
  with<Added extends readonly Primitive[]>(
    ...primitives: Added
  ): Scenarios<Api & ApiOf<Added>, Defaults>;
}

/** A scenario that can be declared again on a kernel with more primitives. */
interface Extensible extends Scenario {
  with?(primitives: readonly Primitive[]): Scenario;
}

/** Passes over those of another system, and those that the scenario has brought itself. */
export const withPrimitives = (scenario: Extensible, primitives: readonly Primitive[]): Scenario =>
  primitives.length > 0 && scenario.with ? scenario.with(primitives.map(primitive)) : scenario;

/** The first of `profiles` is the default. */
export function scenariosFor<
  Api extends object,
  Defaults extends Scenario['defaults'] & { readonly kernel?: Kernel },
>(
  catalogue: Catalogue,
  platformOf: (catalogue: Catalogue) => Platform,
  profiles: readonly Kernel[],
): Scenarios<Api, Defaults> {
  const dialectOf = (chosen: Catalogue): Dialect<Api> => ({
    platform: platformOf(chosen),
    api: (builder) => chosen.scenarioApi(builder) as Api,
  });
  const dialect = dialectOf(catalogue);
  const isNew = ({ name, system }: Primitive): boolean =>
    system === catalogue.system && !catalogue.added.some((own) => own.name === name);

  function scenario(name: string, build: (k: Api) => void, given?: Defaults): Extensible {
    const site = callerOf(scenario);
    refuseUnknownOptions<NonNullable<Scenario['defaults']>>('scenario', given ?? {}, site);
    const { kernel = profiles[0], ...defaults } = given ?? ({} as Defaults);
    const definition = { name, kernels: [...new Set([kernel, ...profiles])], defaults };
    return {
      ...defineScenario(dialect, definition, build, site),
      with: (more) =>
        defineScenario(dialectOf(catalogue.with(more.filter(isNew))), definition, build, site),
    };
  }
  return {
    scenario,
    with: (...primitives) => scenariosFor(catalogue.with(primitives), platformOf, profiles),
  };
}
