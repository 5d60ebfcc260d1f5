/**
 * What the kernel frees or write-protects once the init has returned: `__init` code, `__initdata`
 * and `__ro_after_init`. What only `__init` code can reach is left alone, and costs nothing.
 */
import type { Action } from '../ir.js';
import { duringInit, INIT_CODE } from '../run/init-sections.js';
import { attributesOf, type Token } from '../syntax/tokens.js';
import { isInitOnly } from './attributes.js';
import type { Context, FunctionSymbol, Global } from './context.js';
import type { Unit } from './unit.js';

export class InitSections {
  /** Whether other code names each one that is marked. */
  private readonly marked = new Map<FunctionSymbol | Global, boolean>();
  private readonly exposed = new Set<FunctionSymbol>();
  private protects = false;

  noteUse({ enclosing }: Context, used: FunctionSymbol | Global): void {
    if (isInitOnly(used.token))
      this.marked.set(used, this.marked.get(used) || enclosing?.initOnly === false);
  }

  noteWrite(c: Context, { token }: Global, at: Token): void {
    if (c.enclosing?.initOnly || attributesOf(token, 'read_only_after_init').length === 0) return;
    this.protects = true;
    const args = ['api-misuse', `writes ${token.text}, which is __ro_after_init, after the init`];
    c.code.perform(() => ({ routine: duringInit, args }), [], at);
  }

  /** The first instruction of an `__init` function. */
  entering(symbol: FunctionSymbol): Action {
    this.marked.set(symbol, this.marked.get(symbol) ?? false);
    const message = `needs the __init code of ${symbol.token.text}(), which was freed when the init returned`;
    const check = { routine: duringInit, args: ['use-after-free', message] };
    return () => (this.exposed.has(symbol) ? check : { value: 0 });
  }

  frees(global: Global): boolean {
    return this.marked.has(global) && (this.marked.get(global)! || global.escapes);
  }

  /** The addresses of the blocks to free, once all is compiled. `init` has an address in any case. */
  settle(unit: Unit, init: object): number[] {
    const freed: number[] = [];
    for (const [each, named] of this.marked) {
      if (each.kind === 'global') {
        if (this.frees(each)) freed.push(each.address!);
      } else if (named || (each.compiled !== init && each.compiled?.address !== undefined))
        this.exposed.add(each);
    }
    if (this.exposed.size > 0 || this.protects) freed.push(unit.declare(INIT_CODE).base);
    return freed;
  }
}
