-- A bare trapezoidal profile, with no motor, switches or faults. Speeds are in counts a sample.
local sqrt = math.sqrt
local function new(top, ramp) return {position = 0, goal = 0, speed = 0, top = top, ramp = ramp} end
local function begin(axis, distance) axis.goal, axis.moving = axis.position + distance, true end
local function sample(axis)
  if not axis.moving then return end
  local left, speed = axis.goal - axis.position, axis.speed + axis.ramp
  if speed > axis.top then speed = axis.top end
  if speed * speed > 2 * axis.ramp * left then speed = sqrt(2 * axis.ramp * left) end
  if speed >= left then
    axis.position, axis.speed, axis.moving = axis.goal, 0, false
  else
    axis.position, axis.speed = axis.position + speed, speed
  end
end
return {new = new, begin = begin, sample = sample}
