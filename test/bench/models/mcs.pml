/* The shared accesses of mcs.hny, one step each. A dead variable is cleared, which saves SPIN states. */
#define NIL N
byte last = NIL, follower[N] = NIL, occupants;
bit blocked[N];

active [N] proctype visitor() {
  byte peer;
  do
  :: skip ->
     follower[_pid] = NIL;
     atomic {
       peer = last; last = _pid;
       if
       :: peer != NIL
       :: else -> peer = 0; goto critical
       fi
     };
     blocked[_pid] = 1;
     d_step { follower[peer] = _pid; peer = 0 };
     blocked[_pid] == 0;
critical:
     atomic { assert(occupants == 0); occupants++ };
     occupants--;
     if
     :: last != _pid ->
        follower[_pid] != NIL;
        peer = follower[_pid];
        d_step { blocked[peer] = 0; peer = 0 }
     :: d_step { last == _pid -> last = NIL }
     fi
  :: break
  od
}
