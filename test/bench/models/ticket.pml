/* The shared accesses of ticket.hny, one step each. A dead variable is cleared, which saves SPIN states. */
#define after(counter) ((counter + 1) % N)
byte dispenser, display, occupants;

active [N] proctype visitor() {
  byte number;
  do
  :: skip ->
     d_step { number = dispenser; dispenser = after(dispenser) };
     d_step { display == number -> number = 0 };
     d_step { assert(occupants == 0); occupants++ };
     occupants--;
     display = after(display)
  :: break
  od
}
