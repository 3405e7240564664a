import { ORACLE_DEFECTS } from './oracle.js';
import { SYMMETRY_DEFECTS } from './symmetry.js';
import { WINDOW_DEFECTS } from './window.js';

export const DEFECTS = [...ORACLE_DEFECTS, ...SYMMETRY_DEFECTS, ...WINDOW_DEFECTS];
