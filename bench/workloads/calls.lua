local function limit(x)
  if x > 1000 then x = 1000 end
  return x
end
local function scale(x) return limit(x * 3 + 1) end
local function wrap(total)
  if total > 100000 then total = total - 100000 end
  return total
end
local total = 0
for n = 0, 8000000 - 1 do total = wrap(total + scale(n)) end
print(string.format(" %d", total))
