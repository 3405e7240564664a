/** With commas between the thousands. `toLocaleString` would cost 40 ms of start-up. */
export const count = (number: number | bigint): string => `${number}`.replace(/\B(?=(?:\d{3})+$)/g, ',');
