/* Twin of works.c, as a SPIN user would abstract it: one process per CPU, no scheduler.
 * An item that is running is queued where it runs, and each CPU's list is first in, first out. */
#ifndef N
#define N 2
#endif

bit pending[2];
byte running[2], inside[2], runs[2], done;
chan list[N] = [2] of { bit };

proctype cpu(byte me) {
  byte t, k;
end:
  do
  :: atomic { k < 2 ->
       if :: t = 0 :: t = 1 fi;
       if :: !pending[t] -> pending[t] = 1; list[(running[t] -> running[t] - 1 : me)]!t :: else fi;
       t = 0; k++ }
  :: atomic { k == 2 -> done++; k++ }
  :: atomic { list[me]?t -> running[t] = me + 1; pending[t] = 0 };
     atomic { inside[t]++; assert(inside[t] == 1) };
     runs[t]++;
     inside[t]--;
     atomic { running[t] = 0; t = 0 }
  od
}

init {
  byte i;
  do :: atomic { i < N -> run cpu(i); i++ } :: else -> break od;
  done == N;
  !pending[0] && !running[0];
  !pending[1] && !running[1];
  assert(runs[0] + runs[1] > 0)
}
