const ABI_NAMES =
  'zero ra sp gp tp t0 t1 t2 s0 s1 a0 a1 a2 a3 a4 a5 a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5 t6'.split(' ');

export const REGISTERS = ABI_NAMES.map((_, number) => `x${number}`);

/** The register's name as herd7 prints it. */
export function registerNamed(text: string): string | undefined {
  const name = text.toLowerCase();
  return REGISTERS.includes(name) ? name : REGISTERS[ABI_NAMES.indexOf(name === 'fp' ? 's0' : name)];
}
