/** Reads a time in one of Slurm's forms: M, M:S, H:M:S, D-H, D-H:M or D-H:M:S. Undefined for any other, as UNLIMITED. */
export function secondsOf(text: string): number | undefined {
  const [, days, clock] = /^(?:(\d{1,4})-)?(\d{1,7}(?::\d{1,4}){0,2})$/.exec(text) ?? [];
  if (clock === undefined) return undefined;
  const parts = clock.split(':').map(Number);
  const [hours, minutes = 0, seconds = 0] = days !== undefined || parts.length === 3 ? parts : [0, ...parts];
  return ((Number(days ?? 0) * 24 + hours) * 60 + minutes) * 60 + seconds;
}
