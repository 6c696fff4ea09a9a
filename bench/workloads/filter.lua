local y, z, k, x = 0.0, 0.0, 0.125, 0.0
for _ = 1, 20000000 do
  x = x + 0.25
  if x > 10.0 then x = 0.0 end
  y = (x - y) * k + y
  z = (y - z) * 0.0625 + z
end
print(string.format(" %.1f", z))
