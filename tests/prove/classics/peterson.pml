/* See peterson.scenario. */
byte level[3], latest[3], inside;

inline climb(n) {
  level[_pid] = n;
  latest[n] = _pid;
  latest[n] != _pid || (level[(_pid + 1) % 3] < n && level[(_pid + 2) % 3] < n)
}

active [3] proctype thread() {
  do
  :: climb(1);
     climb(2);
     atomic { inside++; assert(inside <= 1) };
     inside--;
     level[_pid] = 0
  od
}
