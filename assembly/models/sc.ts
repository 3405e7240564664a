/** Sequential consistency (Lamport, 1979): every access takes effect at once, so nothing is ever pending. */
export class Sc {
  static readonly delaysStores: bool = false;
}
