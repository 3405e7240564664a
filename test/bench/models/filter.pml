/* The shared accesses of filter.hny, one step each. Loop control shares a step with the access before it. */
#define skipping_self(id) (id == _pid -> id + 1 : id)
byte room[N], latest[N], occupants;

active [N] proctype visitor() {
  byte r, rival;
  do
  :: r = 1;
next_room:
     room[_pid] = r;
     d_step { latest[r] = _pid; rival = skipping_self(0) };
next_rival:
     atomic {
       latest[r] != _pid || room[rival] < r;
       rival++; rival = skipping_self(rival);
       if
       :: rival < N -> goto next_rival
       :: else ->
          rival = 0; r = (r + 1) % N;
          if
          :: r > 0 -> goto next_room
          :: else
          fi
       fi
     };
     d_step { assert(occupants == 0); occupants++ };
     occupants--;
     room[_pid] = 0
  :: break
  od
}
