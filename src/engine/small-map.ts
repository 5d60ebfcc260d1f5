/** A cache that nearly always has one entry. A `Map` for each would be most of what a search keeps. */
export class SmallMap<Key, Value> {
  private key: Key | undefined = undefined;
  private value: Value | undefined = undefined;
  private others: Map<Key, Value> | undefined = undefined;

  get(key: Key): Value | undefined {
    return key === this.key ? this.value : this.others?.get(key);
  }

  set(key: Key, value: Value): void {
    if (this.value === undefined) [this.key, this.value] = [key, value];
    else (this.others ??= new Map()).set(key, value);
  }
}
