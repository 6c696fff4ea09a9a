local sin, cos, sqrt, radians = math.sin, math.cos, math.sqrt, math.pi / 180
local angle, outside = 0.0, 0
for _ = 1, 4000000 do
  local x, y = sin(angle * radians) * 30, cos(angle * radians) * 10
  if sqrt(x * x + y * y) > 21 then outside = outside + 1 end
  angle = angle + 0.25
  if angle >= 360 then angle = 0.0 end
end
print(string.format(" %d", outside))
