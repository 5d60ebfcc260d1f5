/* Twin of timers.c, as a SPIN user would abstract it: one process per CPU, no scheduler. */
#ifndef N
#define N 2
#endif

bit pending[2], running[2];
byte base[2], inside[2], runs[2], done;
#define due(t) (pending[t] && !running[t] && base[t] == me + 1)

proctype cpu(byte me) {
  byte t, k;
end:
  do
  :: atomic { k < 2 ->
       if :: t = 0 :: t = 1 fi;
       if :: running[t] || pending[t] :: !running[t] -> base[t] = me + 1 fi;
       pending[t] = 1; t = 0; k++ }
  :: atomic { k == 2 -> done++; k++ }
  :: atomic {
       if :: due(0) -> t = 0 :: due(1) -> t = 1 fi;
       running[t] = 1; pending[t] = 0 };
     atomic { inside[t]++; assert(inside[t] == 1) };
     runs[t]++;
     inside[t]--;
     atomic { running[t] = 0; if :: !pending[t] -> base[t] = 0 :: else fi; t = 0 }
  od
}

init {
  byte i;
  do :: atomic { i < N -> run cpu(i); i++ } :: else -> break od;
  done == N;
  atomic { !running[0] -> pending[0] = 0; base[0] = 0 };
  atomic { !running[1] -> pending[1] = 0; base[1] = 0 };
  assert(inside[0] + inside[1] == 0);
  assert(runs[0] + runs[1] <= 2 * N)
}
