/** With commas between the thousands. `toLocaleString` would cost 40 ms of start-up. */
export const count = (number: number | bigint): string => `${number}`.replace(/\B(?=(?:\d{3})+$)/g, ',');

/** Such as "1 thread" and "2 threads". */
export const counted = (number: number, noun: string): string => `${count(number)} ${noun}${number === 1 ? '' : 's'}`;
