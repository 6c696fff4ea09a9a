/* See philosophers.scenario. */
byte forks[4], stuck;

active [4] proctype philosopher() {
  do
  :: atomic { forks[_pid] == 0; forks[_pid] = 1; stuck++; assert(stuck < 4) };
     atomic { forks[(_pid + 1) % 4] == 0; forks[(_pid + 1) % 4] = 1; stuck-- };
     atomic { forks[_pid] = 0; forks[(_pid + 1) % 4] = 0 }
  od
}
