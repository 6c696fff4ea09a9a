local motion = dofile((arg[0]:gsub("trippoints%.lua$", "axis.lua")))
local begin, sample = motion.begin, motion.sample
local axis, outputs, cuts = motion.new(100, 9.765625), {0}, 0
for _ = 1, 100000 do
  local start = axis.position
  begin(axis, 2000)
  repeat sample(axis) until axis.position - start >= 500
  outputs[1] = 1
  cuts = cuts + outputs[1]
  repeat sample(axis) until not axis.moving
  outputs[1] = 0
end
print(string.format(" %d %d", cuts, axis.position))
