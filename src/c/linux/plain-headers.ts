/** The headers of plain C: types, arithmetic, strings and data structures. */
import standardString from '../include/string.h';
import barrier from './include/barrier.h';
import bits from './include/bits.h';
import circBuf from './include/circ_buf.h';
import cleanup from './include/cleanup.h';
import compiler from './include/compiler.h';
import config from './include/config.h';
import errno from './include/errno.h';
import gcc from './include/gcc.h';
import hashtable from './include/hashtable.h';
import kernel from './include/kernel.h';
import kfifo from './include/kfifo.h';
import kstrtox from './include/kstrtox.h';
import limits from './include/limits.h';
import string from './include/string.h';
import types from './include/types.h';

export const PLAIN_HEADERS = [
  standardString,
  barrier,
  bits,
  circBuf,
  cleanup,
  compiler,
  config,
  errno,
  gcc,
  hashtable,
  kernel,
  kfifo,
  kstrtox,
  limits,
  string,
  types,
];
