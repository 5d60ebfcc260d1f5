/** The headers of plain C: types, arithmetic, strings and data structures. */
import standardString from '../include/string.h';
import barrier from './include/barrier.h';
import compiler from './include/compiler.h';
import config from './include/config.h';
import errno from './include/errno.h';
import kernel from './include/kernel.h';
import kstrtox from './include/kstrtox.h';
import limits from './include/limits.h';
import string from './include/string.h';
import types from './include/types.h';

export const PLAIN_HEADERS = [
  standardString,
  barrier,
  compiler,
  config,
  errno,
  kernel,
  kstrtox,
  limits,
  string,
  types,
];
