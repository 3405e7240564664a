/* The shared accesses of tas.hny, one step each. */
bit busy;
byte occupants;

active [N] proctype visitor() {
  do
  :: skip ->
     d_step { busy == 0 -> busy = 1 };
     d_step { assert(occupants == 0); occupants++ };
     occupants--;
     busy = 0
  :: break
  od
}
