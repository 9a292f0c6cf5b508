/** A way to boil items of type `T` down to a result `R`, by way of a container `C`. */
export interface Collector<T, C, R = C> {
  /** Makes a fresh container. */
  start(): C;
  /** Gives the container with `item` added: the same one, changed, or a new one. */
  add(container: C, item: T): C;
  /** Turns the container into the result. Without it, the container is the result. */
  finish?(container: C): R;
}

export function finish<T, C, R>(collector: Collector<T, C, R>, container: C): R {
  return collector.finish ? collector.finish(container) : (container as unknown as R);
}
