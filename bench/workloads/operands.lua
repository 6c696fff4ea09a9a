local motion = dofile((arg[0]:gsub("operands%.lua$", "axis.lua")))
local sample = motion.sample
local a, b = motion.new(4, 0.1), motion.new(2, 0.1)
motion.begin(a, 4000000)
motion.begin(b, 2000000)
local marks, mark, microseconds = 0, 1000, 0
repeat
  microseconds = microseconds + 120
  if microseconds >= 977 then
    microseconds = microseconds - 977
    sample(a)
    sample(b)
  end
  local sum = a.position + b.position
  if sum >= mark then mark, marks = mark + 1000, marks + 1 end
until not (a.moving or b.moving or sum < 6000000)
print(string.format(" %d", marks))
