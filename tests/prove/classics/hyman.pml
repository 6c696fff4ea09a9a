/* See hyman.scenario. */
byte wants[2], turn, inside;

active [2] proctype thread() {
  do
  :: wants[_pid] = 1;
     do
     :: turn == _pid -> break
     :: else -> wants[1 - _pid] == 0; turn = _pid
     od;
     atomic { inside++; assert(inside <= 1) };
     inside--;
     wants[_pid] = 0
  od
}
