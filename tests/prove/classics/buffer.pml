/* See buffer.scenario. */
byte ring[8], head, tail, made, due, got;

active proctype give() {
  do
  :: (head + 1) % 8 != tail;
     ring[head] = made;
     head = (head + 1) % 8;
     made = (made + 1) % 11
  od
}

active proctype take() {
  do
  :: head != tail;
     got = ring[tail];
     tail = (tail + 1) % 8;
     atomic { assert(got == due); due = (due + 1) % 11 }
  od
}
