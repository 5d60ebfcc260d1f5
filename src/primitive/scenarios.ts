/** `linux` and `windows`: where a scenario begins. */
import type { Kernel } from '../../machines/core/protocol.js';
import type { Platform, Scenario } from '../engine/program.js';
import type { ProgramBuilder } from '../scenario/builder.js';
import { defineScenario } from '../scenario/common.js';
import type { Catalogue } from './catalogue.js';
import type { ApiOf, Primitive } from './primitive.js';

export interface Scenarios<Api, Defaults> {
  /** Declares a driver. `defaults` apply unless options say otherwise. */
  scenario(name: string, build: (k: Api) => void, defaults?: Defaults): Scenario;
  /** The same kernel with further primitives, from `primitive()` in `bottomhalf/kernel`. */
  with<Added extends readonly Primitive[]>(
    ...primitives: Added
  ): Scenarios<Api & ApiOf<Added>, Defaults>;
}

/** The first of `profiles` is the default. */
export function scenariosFor<
  Api,
  Defaults extends Scenario['defaults'] & { readonly kernel?: Kernel },
>(
  catalogue: Catalogue,
  platformOf: (catalogue: Catalogue) => Platform,
  profiles: readonly Kernel[],
): Scenarios<Api, Defaults> {
  const dialect = {
    platform: platformOf(catalogue),
    api: (builder: ProgramBuilder) => catalogue.scenarioApi(builder) as Api,
  };
  function scenario(name: string, build: (k: Api) => void, given?: Defaults): Scenario {
    const { kernel = profiles[0], ...defaults } = given ?? ({} as Defaults);
    const kernels = [...new Set([kernel, ...profiles])];
    return defineScenario(dialect, { name, kernels, defaults }, build, scenario);
  }
  return {
    scenario,
    with: (...primitives) => scenariosFor(catalogue.with(primitives), platformOf, profiles),
  };
}
