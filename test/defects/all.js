import { ORACLE_DEFECTS } from './oracle.js';
import { SYMMETRY_DEFECTS } from './symmetry.js';

export const DEFECTS = [...ORACLE_DEFECTS, ...SYMMETRY_DEFECTS];
