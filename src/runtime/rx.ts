import { createRequire } from 'node:module';

type Rx = typeof import('rxjs');

let loaded: Rx | undefined;

/** RxJS takes longer to load than most searches take to finish, and only live runs need it. */
export const rx = (): Rx => (loaded ??= createRequire(import.meta.url)('rxjs') as Rx);
