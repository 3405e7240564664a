import { ORACLE_DEFECTS } from './oracle.js';

export const DEFECTS = [...ORACLE_DEFECTS];
