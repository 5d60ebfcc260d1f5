/* Twin of dpcs.c, as a SPIN user would abstract it: one process per CPU, no scheduler.
 * A DPC that is queued from PASSIVE_LEVEL runs on that CPU before the insert returns. */
#ifndef N
#define N 2
#endif

bit queued[2], locked[2];
byte inside[2], runs[2], done;

proctype cpu() {
  byte t, k;
  do
  :: atomic { k < 2 -> if :: t = 0 :: t = 1 fi; k++;
       if :: queued[t] -> t = 0; goto next :: else -> queued[t] = 1 fi };
     queued[t] = 0;
     atomic { !locked[t] -> locked[t] = 1 };
     atomic { inside[t]++; assert(inside[t] == 1) };
     runs[t]++;
     inside[t]--;
     atomic { locked[t] = 0; t = 0 };
next: skip
  :: atomic { k == 2 -> done++; break }
  od
}

init {
  byte i;
  do :: atomic { i < N -> run cpu(); i++ } :: else -> break od;
  done == N;
  assert(runs[0] + runs[1] > 0)
}
