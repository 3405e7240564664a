// How many more tasks Slurm will take. It refuses a whole array that would pass a limit, and does not say what the limit
// is: that would take accounting's commands, and other users' jobs may count. So the room is found by halving.

export class Room {
  /** So many of our tasks have left the queue. */
  private freed = 0;
  /** So many are too many. */
  private excess = Number.POSITIVE_INFINITY;

  /** How many to try next. With 0 the queue is thought to be full. */
  get portion(): number {
    return this.excess === Number.POSITIVE_INFINITY ? this.excess : this.freed || Math.floor(this.excess / 2);
  }

  noteAccepted(tasks: number): void {
    this.freed = Math.max(0, this.freed - tasks);
    // Jobs that are not ours have ended, and nobody knows how many.
    this.excess = tasks < this.excess ? this.excess - tasks : Number.POSITIVE_INFINITY;
  }

  noteRefused(tasks: number): void {
    [this.freed, this.excess] = [0, tasks];
  }

  noteEnded(tasks: number): void {
    this.freed += tasks;
    this.excess += tasks;
  }
}
