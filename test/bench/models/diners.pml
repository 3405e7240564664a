/* The shared accesses of diners.hny, one step each. */
#define low (_pid % (N - 1))
#define high (_pid < N - 1 -> _pid + 1 : N - 1)
bit in_use[N];

#define pick_up(fork) d_step { in_use[fork] == 0 -> in_use[fork] = 1 }

active [N] proctype philosopher() {
  do
  :: skip ->
     pick_up(low);
     pick_up(high);
     in_use[low] = 0;
     in_use[high] = 0
  :: break
  od
}
