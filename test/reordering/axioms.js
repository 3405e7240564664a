// Which two accesses of a thread each model keeps in order, after Arm's "ordered-before" and RISC-V's "preserved program
// order". `between` holds the events between them, and `sourceOf` gives the write that a read reads from.

const isRead = ({ kind }) => kind === 'R';
const isWrite = ({ kind }) => kind === 'W';
const hasFence = (between, ...orders) => between.some(({ kind, order }) => kind === 'F' && orders.includes(order));
const lastWriteTo = ({ cell }, events) => events.findLast((one) => isWrite(one) && one.cell === cell);
const feeds = (early, write) => Boolean(write) && [...write.addr, ...write.data].includes(early);

/** The rules on which Arm and RISC-V agree. */
function isOrderedOnBoth(early, late, between, sourceOf) {
  if (late.addr.includes(early)) return true;
  if (isRead(late)) {
    const isSameCell = isRead(early) && early.cell === late.cell && !lastWriteTo(late, between);
    return isSameCell && sourceOf(early) !== sourceOf(late);
  }
  const dependsOn = [...late.data, ...late.ctrl, ...between.flatMap(({ addr }) => addr ?? [])];
  return early.cell === late.cell || dependsOn.includes(early);
}

function arm(early, late, between, sourceOf) {
  const isAcquire = (event) => isRead(event) && event.acquires;
  const isRelease = (event) => isWrite(event) && event.releases;
  const forwarder = isRead(late) ? lastWriteTo(late, between) : undefined;
  const picks = [...late.picks, ...between.flatMap(({ addressPicks }) => addressPicks ?? [])];
  return (
    isOrderedOnBoth(early, late, between, sourceOf) ||
    feeds(early, forwarder) ||
    (isWrite(late) && picks.includes(early)) ||
    (forwarder?.pair === early && isAcquire(late)) ||
    hasFence(between, 'release', 'acq_rel', 'seq_cst') ||
    (isRead(early) && hasFence(between, 'acquire')) ||
    (isRelease(early) && (isAcquire(late) || (early.isExchange && early.acquires))) ||
    isAcquire(early) ||
    isRelease(late)
  );
}

function riscv(early, late, between, sourceOf) {
  const isAnnotatedAtomic = (event) => event.isInterlock && (event.acquires || event.releases);
  const source = isRead(late) ? sourceOf(late) : undefined;
  return (
    isOrderedOnBoth(early, late, between, sourceOf) ||
    (between.includes(source) && feeds(early, source)) ||
    (early === source && early.isInterlock) ||
    hasFence(between, 'seq_cst') ||
    (isRead(early) && hasFence(between, 'acquire', 'acq_rel')) ||
    (isWrite(late) && hasFence(between, 'release', 'acq_rel')) ||
    early.acquires ||
    late.releases ||
    (isAnnotatedAtomic(early) && isAnnotatedAtomic(late))
  );
}

/** Only a plain store waits in a buffer. */
const isAlwaysOrdered = (early, between) => !isWrite(early) || early.isInterlock || hasFence(between, 'seq_cst');

const tso = (early, late, between) => isAlwaysOrdered(early, between) || !isRead(late) || late.isInterlock;

const pso = (early, late, between) =>
  isAlwaysOrdered(early, between) ||
  ((!isRead(late) || late.isInterlock) &&
    (early.cell === late.cell || late.releases || hasFence(between, 'release', 'acq_rel')));

export const isOrdered = { sc: () => true, tso, pso, arm, riscv };
