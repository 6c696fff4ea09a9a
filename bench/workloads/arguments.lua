local function limit(x, most)
  if x > most then x = most end
  return x
end
local function scale(x, gain, offset)
  local y = x * gain + offset
  return limit(y, 1000)
end
local function add(total, x)
  total = total + x
  if total > 100000 then total = total - 100000 end
  return total
end
local total = 0
for n = 0, 5000000 - 1 do total = add(total, scale(n % 1024, 3, 1)) end
print(string.format(" %d", total))
