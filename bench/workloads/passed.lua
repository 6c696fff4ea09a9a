local function fill(t, first)
  for i = 1, #t do t[i] = i + first end
end
local function double(from, to)
  for i = 1, #from do to[i] = from[i] * 2 end
end
local function sum(t)
  local s = 0
  for i = 1, #t do s = s + t[i] end
  return s
end
local raw, copy, total = {}, {}, 0
for i = 1, 1000 do raw[i], copy[i] = 0, 0 end
for n = 0, 15000 - 1 do
  fill(raw, n % 256 - 1)
  double(raw, copy)
  total = (total + sum(copy)) % 1000003
end
print(string.format(" %d", total))
