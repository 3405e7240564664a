-- mcs.hny for Rumur. A visitor's `line` is the access that it makes next, and an undefined pointer is NIL.
const N: 3;

type
  Id: scalarset(N);
  Visitor: record
    line: 0 .. 11;
    known: Id;
    follower: Id;
    blocked: boolean;
  end;

var
  visitors: array [Id] of Visitor;
  last: Id;
  occupants: 0 .. 1;

startstate begin
  occupants := 0;
  for id: Id do
    visitors[id].line := 0;
    visitors[id].blocked := false;
  end;
end;

ruleset id: Id do
  alias v: visitors[id] do
    rule "go home" v.line = 0 ==> begin v.line := 11; end;

    rule "next access"
      v.line != 11 & !(v.line = 4 & v.blocked) & !(v.line = 8 & isundefined(v.follower))
    ==>
    var after: 0 .. 11;
    begin
      after := (v.line + 1) % 11;
      switch v.line
        case 0: undefine v.follower;
        case 1:
          if isundefined(last) then after := 5; else v.known := last; end;
          last := id;
        case 2: v.blocked := true;
        case 3:
          visitors[v.known].follower := id;
          undefine v.known;
        case 5:
          assert occupants = 0 "two occupants";
          occupants := 1;
        case 6: occupants := 0;
        case 7:
          if !isundefined(last) & last = id then
            undefine last;
            after := 0;
          end;
        case 9: v.known := v.follower;
        case 10:
          visitors[v.known].blocked := false;
          undefine v.known;
      end;
      v.line := after;
    end;
  end;
end;
