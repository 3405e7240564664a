// Executions that are fair only because threads change places: in the graph of orbits, some thread never gets its due.

const MOST_THREADS = 5;
const MOST_BEATS = 3;

/** What a player does out of turn, and a claim that fails if and only if all can go on playing in turn. */
export const DUTIES = {
  'a step': { outOfTurn: 'slipped = True', claim: 'True ~> slipped' },
  'a condition': {
    outOfTurn: 'pass',
    claim: 'if rests(j) ~> not rests(j) for j in THREADS:\n    True ~> slipped',
  },
};

/**
 * Threads fill the teams as they arrive. One that has played rests until `rest` others of its team have. With more
 * `beats` than one, the cycle passes through several orbits, in which the threads go by different names.
 */
export const game = ({ teams, beats }, { outOfTurn, claim }) => `
const SIZES = [ ${teams.map(({ size }) => size)}, ]
const RESTS = [ ${teams.map(({ rest }) => rest)}, ]
const THREADS = { 1 .. sum(SIZES) }
def rests(self) returns result:
    result = any([ self in bench for bench in benches ])
def player(self):
    var team = 0
    atomically:
        while joined[team] == SIZES[team]: team += 1
        joined[team] += 1
    while True:
        atomically:
            if self in benches[team]:
                ${outOfTurn}
            else:
                benches[team] += [ self, ]
                if len(benches[team]) > RESTS[team]: del benches[team][0]
                beat[team] = (beat[team] + 1) % ${beats}
joined = [ 0 for _ in SIZES ]
beat = [ 0 for _ in SIZES ]
benches = [ [] for _ in SIZES ]
slipped = False
${claim}
for i in THREADS: spawn eternal player(i)`;

const upTo = (last) => Array.from({ length: last }, (_, i) => i + 1);
const TEAMS = upTo(MOST_THREADS - 1).flatMap((size) => upTo(size).map((rest) => ({ size, rest })));
const LINE_UPS = [
  ...TEAMS.filter(({ size }) => size > 1).map((team) => [team]),
  ...TEAMS.flatMap((one) => TEAMS.filter(({ size }) => one.size + size <= MOST_THREADS).map((other) => [one, other])),
];
export const GAMES = LINE_UPS.flatMap((teams) => upTo(MOST_BEATS).map((beats) => ({ teams, beats })));

/** Whether all can go on playing in turn. */
export const goesOn = ({ teams }) => teams.every(({ size, rest }) => size > rest);
