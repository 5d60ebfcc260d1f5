/* Labels in odd places, and every way out of a scope with a cleanup. */
#include <stdio.h>

static void say(int *value) { printf("[%d]", *value); }
#define noted __attribute__((cleanup(say)))

static int by_return(int early) {
  int a noted = 1;
  noted int b = 2, c = 3;
  if (early) return a++;
  int d noted = 4, e = 5;
  return e;
}

static void by_loops(void) {
  for (int i noted = 0; i < 5; i++) {
    int inner noted = 10 + i;
    if (i == 0) continue;
    switch (i) {
    case 1: {
      int cased noted = 20;
      break;
    }
    case 2: {
      int cased noted = 30;
      continue;
    }
    }
    if (i == 3) break;
  }
}

static void by_goto(void) {
  int turns = 0, outer noted = 1;
again:;
  int redone noted = 10 + turns;
  if (!turns++) goto again;
  {
    int a noted = 2;
    {
      int b noted = 3;
      goto inside;
    }
  inside:
    printf("in");
    goto out;
  }
out:
  printf("out %d", ({ int c noted = 4; c + 1; }));
}

#define first_even(a, b) \
  ({ __label__ found; int r = a; if (r % 2 == 0) goto found; r = b; found: r; })

static int odd_switches(int n) {
  int hit = 0;
  switch (n) case 1: case 2: hit = 1;
  hit += 10;
  switch (n) default: hit += 100;
  switch (n)
    if (0) case 3: hit += 1000;
    else case 1 ... 2: hit += 2000;
  switch (n) {
    do {
    case 1: hit++;
    case 2: hit++;
      __attribute__((fallthrough));
    default: hit++;
    } while (--n > 0);
  case 9:
  }
  return hit;
}

void never_called(void) { asm volatile("nop" : : : "memory"); }

int main(void) {
  printf("=%d\n", by_return(1));
  printf("=%d\n", by_return(0));
  by_loops();
  by_goto();
  asm volatile("" ::: "memory");
  if (1) __asm__("");
  else printf("no");
  printf("\n%d %d\n", first_even(2, 3), first_even(1, 6));
  for (int n = 1; n < 5; n++) printf("%d ", odd_switches(n));
  return 0;
}
