local state, level, heat, batches, seed = 0, 0, 0, 0, 1
for _ = 1, 12000000 do
  seed = (seed * 75 + 74) % 65537
  if state == 0 then
    if seed > 20000 then state = 1 end
  elseif state == 1 then
    level = level + 1
    if level >= 12 or seed < 2000 then state = 2 end
  elseif state == 2 then
    heat = heat + 3
    if heat > 40 and seed > 10000 then state = 3 end
  else
    level = level - 2
    if level <= 0 then
      level, heat, state = 0, 0, 0
      batches = batches + 1
    end
  end
end
print(string.format(" %d", batches))
